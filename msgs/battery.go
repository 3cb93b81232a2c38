package msgs

// BatteryState is sensor_msgs/BatteryState. What a robot does not measure is NaN.
type BatteryState struct {
	Header                           Header
	Voltage, Temperature, Current    float32
	Charge, Capacity, DesignCapacity float32
	// Percentage is from 0 to 1.
	Percentage                                                  float32
	PowerSupplyStatus, PowerSupplyHealth, PowerSupplyTechnology uint8
	Present                                                     bool
	CellVoltage, CellTemperature                                []float32
	Location, SerialNumber                                      string
}

// The values of BatteryState.PowerSupplyStatus.
const (
	PowerSupplyUnknown uint8 = iota
	PowerSupplyCharging
	PowerSupplyDischarging
	PowerSupplyNotCharging
	PowerSupplyFull
)

// TypeName implements Message.
func (*BatteryState) TypeName() string { return "sensor_msgs/msg/BatteryState" }
