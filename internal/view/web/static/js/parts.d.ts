// What the server sends. Lengths are metres in the map's frame, and times are seconds, unless said otherwise.

type Point = [x: number, y: number];
type Polygon = Point[][];
/** A line, as the millimetres in x and y from each point to the next. */
type Steps = number[];
type Pose = { x: number; y: number; yaw: number };
type Placement = { width: number; height: number; resolution: number; origin: [x: number, y: number, yaw: number] };

type Robot = Pose & { name: string; speed?: number };
type Room = { name: string; outline: Polygon[]; passes?: number };
type Draft = {
  revision: number;
  robots: Robot[];
  zones: Polygon[];
  keepouts: Polygon[];
  rooms: Room[];
  picked: string[];
  inOrder: boolean;
  settings: Record<string, string>;
};
type Control = { name: string; help: string; unit: string; kind: string; choices: string[]; allowed: string; value: string };
type Share = {
  name: string;
  path: Steps;
  /** The first and last point of each stretch with the tool on, or null for all of the path. */
  sweeping: [number, number][] | null;
  region: Steps[];
  area: number;
  length: number;
  seconds: number;
  recharges: number;
};
type Loss = { reason: string; area: number; places: number; largest: [Point, Point]; rings: Steps[] };
/** An entry of /diagnostics. Its level is 1 for a warning, 2 for an error and 3 for silence. */
type Status = { name: string; state: string; message: string; level?: number; done: number; timeLeft: number; charge?: number };
type LogLine = { at: number; level: number; text: string };
type Failure = { robot: string; at: number };

interface Parts {
  page: { mode: "plan" | "live" | "bag"; title: string; version: string; colours: string[] };
  /** The pixels are one byte each, from the bottom row up, deflated and in base 64. */
  floor: Placement & { pixels: string };
  areas: { zone: Polygon[] | null; boundary: Polygon[] | null; exclusions: Polygon[] | null };
  body: { radius: number; tool: number; outline: Point[] | null };
  plan: { robots: Share[]; swept: number; floor: number; ratio: number; pinches: { at: Point; width: number; area: number }[]; warnings: string[] };
  missed: { final: boolean; losses: Loss[] };

  // Of a mission.
  fleet: Status & { paused: boolean; outcome: string; sweptArea: number; jobArea: number; plans: number; robots: Status[] };
  /** Millimetres and hundredths of a radian, in the fleet's order. */
  poses: ([x: number, y: number, yaw: number] | null)[];
  /** Three numbers a run: the pixels skipped, its length, and 0 for unswept, 1 for swept or 2 + the robot. Added pieces have only runs. */
  swept: Placement & { runs: number[] };
  log: LogLine[];
  /** The rooms that the live node's jobs may name. */
  rooms: Room[];

  // Of planning.
  draft: Draft;
  controls: Control[];
  work: { stage: "" | "quick" | "better" | "done"; progress: number; error?: string; robot?: string };
  rehearsal: { busy: boolean; progress: number; error?: string; failures: Failure[] };
  /** The number of the film that can be fetched, or 0. */
  film: number;
}

/** Each part's first piece, and those added since. */
type Pieces = { [Name in keyof Parts]?: Parts[Name][] };
type Line = { part: keyof Parts; adds: boolean; data: never };

declare const preact: typeof import("preact");
type Child = import("preact").ComponentChildren;
