uint32 MESSAGE_VERSION = 1
uint64 timestamp
bool connected
float32 voltage_v
float32 current_a
float32 remaining
uint8 id
uint8 warning
