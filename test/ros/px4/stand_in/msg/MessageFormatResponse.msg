uint64 timestamp
char[50] topic_name
bool success
uint32 message_hash
