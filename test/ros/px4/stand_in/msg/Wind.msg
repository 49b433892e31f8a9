uint32 MESSAGE_VERSION = 0
uint64 timestamp
float32 windspeed_north
float32 windspeed_east
