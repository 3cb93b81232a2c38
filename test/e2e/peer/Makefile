# Builds the two peers against the system's DDS libraries. The end-to-end tests run this.
OUT := ../../../build/peer
CXXFLAGS := -std=c++17 -Wall -Werror

all: $(OUT)/fastdds_peer $(OUT)/cyclone_peer
.PHONY: all
.DELETE_ON_ERROR:

$(OUT)/fastdds_peer: fastdds.cpp main.cpp peer.hpp ros.idl
	mkdir -p $(OUT)/fastdds
	fastddsgen -cs -replace -d $(OUT)/fastdds ros.idl
	$(CXX) $(CXXFLAGS) -isystem $(OUT)/fastdds -o $@ fastdds.cpp main.cpp \
		$(OUT)/fastdds/ros.cxx $(OUT)/fastdds/rosPubSubTypes.cxx -lfastrtps -lfastcdr -pthread

# Like ROS, send no XTypes type information (-t) and use plain CDR (-x final).
$(OUT)/cyclone_peer: cyclone.cpp main.cpp peer.hpp ros.idl
	mkdir -p $(OUT)/cyclone
	idlc -t -x final -DIDENTITY_IN_PAYLOAD -o $(OUT)/cyclone ros.idl
	$(CC) -c -o $(OUT)/cyclone/ros.o $(OUT)/cyclone/ros.c
	$(CXX) $(CXXFLAGS) -isystem $(OUT)/cyclone -o $@ cyclone.cpp main.cpp $(OUT)/cyclone/ros.o -lddsc -pthread
