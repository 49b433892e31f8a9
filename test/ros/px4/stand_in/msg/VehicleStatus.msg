uint32 MESSAGE_VERSION = 3
uint64 timestamp
uint8 arming_state
uint8 latest_disarming_reason
uint8 nav_state
uint8 system_id
uint8 component_id
uint64 nav_state_timestamp
bool failsafe
bool pre_flight_checks_pass
bool safety_button_available
bool safety_off
