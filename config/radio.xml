<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS on a radio that loses packets. Outside a simulation, our nodes and commands use this
     unless FASTRTPS_DEFAULT_PROFILES_FILE names a profile of your own: start that from a copy. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>radio</transport_id>
      <type>UDPv4</type>
      <!-- A full Wi-Fi queue must not hold up the pilot. -->
      <non_blocking_send>true</non_blocking_send>
      <!-- A newcomer is told of every topic at once. Linux grants up to net.core.rmem_max. -->
      <receiveBufferSize>4194304</receiveBufferSize>
      <!-- For static peers: how many processes to look for on each. -->
      <maxInitialPeersRange>16</maxInitialPeersRange>
    </transport_descriptor>
    <!-- Without this, a pilot never finds an agent that keeps PX4's topics on loopback. -->
    <transport_descriptor>
      <transport_id>on_board</transport_id>
      <type>UDPv4</type>
      <receiveBufferSize>4194304</receiveBufferSize>
      <interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="radio" is_default_profile="true">
    <rtps>
      <builtin>
        <!-- A greeting is then one packet, and not one for each peer. Delete this for static peers. -->
        <avoid_builtin_multicast>false</avoid_builtin_multicast>
        <discovery_config>
          <!-- Peers that are forgotten must be discovered again, which takes long on a bad link. -->
          <leaseDuration><sec>60</sec></leaseDuration>
          <!-- A newcomer, such as an operator's command, gets one answer to its greeting. If it misses
               that, it waits for the next of these. For static peers, make it 10 s. -->
          <leaseAnnouncement><sec>0</sec><nanosec>500000000</nanosec></leaseAnnouncement>
          <initialAnnouncements>
            <count>15</count>
            <period><sec>0</sec><nanosec>500000000</nanosec></period>
          </initialAnnouncements>
        </discovery_config>
      </builtin>
      <propertiesPolicy>
        <properties>
          <!-- One packet for each datagram. A backlog sent as one datagram of 14 packets gets
               through 30% loss less than once in 100 tries. -->
          <property><name>fastdds.max_message_size</name><value>1400</value></property>
        </properties>
      </propertiesPolicy>
      <userTransports>
        <transport_id>radio</transport_id>
        <transport_id>on_board</transport_id>
      </userTransports>
      <useBuiltinTransports>false</useBuiltinTransports>
    </rtps>
  </participant>
  <data_writer profile_name="prompt_repair" is_default_profile="true">
    <!-- A lost order or visit is noticed at the next heartbeat. By default, that takes 3 s. -->
    <times>
      <heartbeatPeriod><sec>0</sec><nanosec>250000000</nanosec></heartbeatPeriod>
    </times>
  </data_writer>
</profiles>
