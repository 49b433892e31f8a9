uint32 MESSAGE_VERSION = 0
uint64 timestamp
uint32 command
float32 param1
float32 param2
float32 param3
float32 param4
float32 param7
float64 param5
float64 param6
uint8 target_system
uint8 target_component
uint8 source_system
uint16 source_component
bool from_external
