uint64 timestamp
float32[3] accelerometer_m_s2
