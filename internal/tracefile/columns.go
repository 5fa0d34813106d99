package tracefile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// A field is something that a flow record may state.
type field int

const (
	sourceField field = iota
	destinationField
	sourcePortField
	destinationPortField
	protocolField
	packetsField
	bytesField
	replyPacketsField
	replyBytesField
	startField
	endField
	durationField
	fieldCount
)

// fields holds each field's name, then the other names of its column, best
// first: as nfdump, Zeek, SiLK, Argus, IPFIX, nProbe, tshark, CICFlowMeter and
// cloud flow logs write them. They are compared by input.Fold.
var fields = [fieldCount][]string{
	sourceField: strings.Fields(`source sa id.orig_h src_ip source_ip src_addr source_addr source_address src_address source_ip_address
		src_ip_addr sip ip.src ipv4_src_addr sourceIPv4Address ipv6_src_addr sourceIPv6Address saddr orig_h src4_addr src6_addr ipv6.src src`),
	destinationField: strings.Fields(`destination da id.resp_h dst_ip dest_ip destination_ip dst_addr dest_addr destination_addr destination_address
		dst_address destination_ip_address dst_ip_addr dip ip.dst ipv4_dst_addr destinationIPv4Address ipv6_dst_addr
		destinationIPv6Address daddr resp_h dst4_addr dst6_addr ipv6.dst dst dest`),
	sourcePortField: strings.Fields(`source_port sp id.orig_p src_port sport src_pt spt l4_src_port sourceTransportPort port_src orig_p tcp.srcport udp.srcport`),
	destinationPortField: strings.Fields(`destination_port dp id.resp_p dst_port dest_port dport dsport dst_pt dpt l4_dst_port
		destinationTransportPort port_dst resp_p tcp.dstport udp.dstport`),
	protocolField: strings.Fields(`protocol ip.proto proto pr protocolIdentifier ip_protocol prot pro ipv6.nxt`),
	packetsField: strings.Fields(`packets ipkt orig_pkts in_pkts in_packets src_pkts spkts pkts pkt packet_count pkt_count num_packets num_pkts
		n_packets packetDeltaCount packetTotalCount dPkts total_fwd_packets tot_fwd_pkts total_packets tot_pkts count`),
	bytesField: strings.Fields(`bytes ibyt orig_ip_bytes in_bytes sbytes byt octets byte_count num_bytes n_bytes octetDeltaCount octetTotalCount
		dOctets total_length_of_fwd_packets totlen_fwd_pkts total_bytes tot_bytes src_bytes frame.len length len size ip.len`),
	replyPacketsField: strings.Fields(`reply_packets opkt resp_pkts out_pkts out_packets dst_pkts dpkts reversePacketDeltaCount total_backward_packets tot_bwd_pkts`),
	replyBytesField: strings.Fields(`reply_bytes obyt resp_ip_bytes out_bytes dst_bytes dbytes reverseOctetDeltaCount total_length_of_bwd_packets
		totlen_bwd_pkts`),
	startField: strings.Fields(`start ts start_time stime first_seen date_first_seen first t_first first_switched flow_start flowStartSeconds
		flowStartMilliseconds flowStartMicroseconds flowStartNanoseconds timestamp frame.time_epoch time`),
	endField: strings.Fields(`end te end_time etime ltime last_seen last t_last last_switched flow_end flowEndSeconds flowEndMilliseconds
		flowEndMicroseconds flowEndNanoseconds`),
	durationField: strings.Fields(`duration td dur duration_s duration_ms duration_us flow_duration flowDurationMilliseconds flowDurationMicroseconds`),
}

// Fields returns the keys of Options.Columns.
func Fields() []string {
	names := make([]string, fieldCount)
	for i := range fields {
		names[i] = fields[i][0]
	}
	return names
}

// columns holds the column of each field, or absent.
type columns [fieldCount]int

const (
	absent = -1
	// none is what the user writes to leave a column out.
	none = "none"
)

func (c *columns) has(f field) bool { return c[f] != absent }

// findColumns locates every field in a header, which is nil if there is none.
// A column serves one field, and the user's choices go first.
func findColumns(header []string, chosen map[string]string) (c columns) {
	free := make([]string, len(header))
	for i, name := range header {
		free[i] = input.Fold(name)
	}
	take := func(f field, column int) {
		if c[f] = column; column != absent && column < len(free) {
			free[column] = ""
		}
	}
	for f := range fieldCount {
		take(f, chosenColumn(header, chosen[fields[f][0]]))
	}
	for f := range fieldCount {
		if _, isChosen := chosen[fields[f][0]]; isChosen {
			continue
		}
		for _, name := range foldedFields[f] {
			if take(f, slices.Index(free, name)); c.has(f) {
				break
			}
		}
	}
	return c
}

// spareColumns returns the other known columns of each part of the five-tuple.
// Exporters keep IPv4 and IPv6, or TCP and UDP, apart, and fill one in each row.
func spareColumns(header []string, c columns, chosen map[string]string) (spare [fieldCount][]int) {
	for f := range protocolField + 1 {
		if _, isChosen := chosen[fields[f][0]]; isChosen {
			continue
		}
		for i, name := range header {
			if slices.Contains(foldedFields[f], input.Fold(name)) && !slices.Contains(c[:], i) && oneOfSeveral.MatchString(name) {
				spare[f] = append(spare[f], i)
			}
		}
	}
	return spare
}

var oneOfSeveral = regexp.MustCompile(`(?i)[46]|tcp|udp`)

var foldedFields = func() (folded [fieldCount][]string) {
	for f, names := range fields {
		for _, name := range names {
			folded[f] = append(folded[f], input.Fold(name))
		}
	}
	return folded
}()

func chosenColumn(header []string, name string) int {
	if name == "" {
		return absent
	}
	if i := slices.Index(header, name); i >= 0 {
		return i
	}
	if number, err := strconv.Atoi(name); err == nil {
		return max(number, 0) - 1
	}
	if input.Fold(name) == "" {
		return absent
	}
	return input.Column(header, name)
}

// isHeader reports whether a row names the columns of flow records.
func (f *file) isHeader(cells []string) bool {
	for _, name := range f.options.Columns {
		if _, err := strconv.Atoi(name); err != nil && name != none && chosenColumn(cells, name) != absent {
			return true
		}
	}
	c := findColumns(cells, nil)
	return (c.has(sourceField) || !f.keyKind.needs(sourceField)) && (c.has(destinationField) || !f.keyKind.needs(destinationField))
}

// needs reports whether the source or destination address is part of the key.
func (k keyKind) needs(end field) bool {
	return end == sourceField && k != byDestination || end == destinationField && k != bySource
}

// locate finds the columns that the options need, and notes what is missing.
func (f *file) locate(header []string, fault func(remedy, format string, args ...any) error) (columns, error) {
	c := findColumns(header, f.options.Columns)
	for i, name := range Fields() {
		choice, isChosen := f.options.Columns[name]
		switch {
		case !isChosen || choice == none:
		case header == nil && c[i] == absent:
			return c, fault("give its number, from 1", "no header has the column %s, given for %s", input.Quote(choice), name)
		case header != nil && (c[i] == absent || c[i] >= len(header)):
			return c, fault("did you mean "+input.Quote(input.Nearest(choice, header))+"?", "has no column %s, given for %s", input.Quote(choice), name)
		}
	}
	for _, end := range []field{sourceField, destinationField} {
		name := fields[end][0]
		if !c.has(end) && f.keyKind.needs(end) {
			return c, fault("name it with traffic.columns."+name+" in a scenario, or with --column "+name+"=NAME in nodesim trace",
				"has no known column for the %s address", name)
		}
	}
	lacks := func(field field) bool { return !c.has(field) && f.options.Columns[fields[field][0]] != none }
	if lacks(packetsField) {
		f.note("has no known column for packets, so each row is one packet")
	}
	var zero []string
	for _, part := range []field{sourcePortField, destinationPortField, protocolField} {
		if lacks(part) && f.keyKind == byFiveTuple {
			zero = append(zero, fields[part][0])
		}
	}
	if zero != nil {
		f.note("has no known column for " + strings.Join(zero, ", ") + ", so 0 stands in")
	}
	return c, nil
}
