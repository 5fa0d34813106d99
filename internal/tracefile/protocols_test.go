package tracefile

import "testing"

func TestProtocolNames(t *testing.T) {
	for name, want := range map[string]byte{
		"tcp": 6, "GGP": 3, "IDPR": 35, "Frag6": 44, "ICMP6": 58, "AX.25": 93, "99": 99, "0hop": 114, "UDP-L": 136, "MPLS": 137, "255": 255,
	} {
		got, err := parseProtocol(name)
		check(t, err)
		equal(t, name, got, want)
	}
}
