bool known
float64[2] wind
float64[2] mean_wind
bool too_windy
float64 drain
