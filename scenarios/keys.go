package scenarios

import (
	"slices"
	"strconv"

	"github.com/nodesim/nodesim/nodealg"
)

// root describes a whole scenario, but for its sweep. It is set by init, since
// check and the keys refer to each other.
var root *key

func init() {
	root = prepared(&key{fields: []*key{
		{name: "name", scalar: label, unset: "the file's name", doc: "Names the scenario in records and reports."},
		{name: "folder", scalar: filePath, unset: "the file's folder", doc: "The folder that relative paths start from."},
		{name: "seed", scalar: integer, def: "1", doc: "Seeds every random stream."},
		{name: "repetitions", scalar: count("1", "100k"), def: "1", doc: "Runs of each system at each point, each with new traffic and new losses."},
		{name: "top_k", scalar: count("1", "1M"), def: "128", doc: "How many of the heaviest flows to find."},
		{name: "limit", scalar: someTime, def: "60s", when: when(networked), doc: "Simulated time after which a cycle counts as stalled."},
		{name: "mode", words: []string{"single", "continuous"}, def: "single", doc: "One cycle after the traffic, or cycle after cycle while it arrives."},
		{name: "duration", scalar: someTime, required: true, when: when(continuous), doc: "Simulated length of the run."},
		{name: "network", words: []string{"full", "none"}, def: "full", doc: "With `none`, tables are merged directly, and only accuracy is reported."},
		{name: "topology", fields: topologyKeys, doc: "The switches and their links."},
		{name: "switch", fields: switchKeys, doc: "The pipe of every switch."},
		{name: "traffic", fields: trafficKeys, doc: "The data packets."},
		{name: "tables", fields: tableKeys, doc: "The five tables and PRECISION."},
		{name: "sync", fields: syncKeys, doc: "The exchange of tables."},
		{name: "systems", named: &key{fields: systemKeys}, most: maxSystems, unset: "`node` and `controller`", doc: "The systems to compare, by name. All see the same traffic."},
		{name: "events", list: &key{fields: eventKeys}, empty: true, most: maxEvents, unset: "none",
			when: when(is(refused, "network", "full")), doc: "Changes to the network at given times."},
	}})
}

var (
	continuous = is(refusedOrDefault, "mode", "continuous")
	networked  = is(noted, "network", "full")
	eventful   = &condition{"with events", func(v view) bool { return v.root().at("events").len() > 0 }, noted}
	switchName = &key{scalar: label}
)

var linkKeys = []*key{
	{name: "bandwidth", scalar: bandwidth, def: "100Gbps", when: when(networked), doc: "Of each direction."},
	{name: "latency", scalar: duration("0", "1h"), def: "1us", doc: "Propagation delay."},
	{name: "loss", scalar: fraction, def: "0", when: when(networked), doc: "Mean share of frames lost."},
	{name: "queue", scalar: size("64B", "1TiB"), def: "1MiB", when: when(networked), doc: "Tail-drop queue of each direction."},
	{name: "loss_burst", words: []string{"none"}, scalar: number("1", "1G"), def: "none", when: when(networked),
		doc: "Mean number of frames lost in a row (Gilbert–Elliott); with `none`, losses are independent."},
	{name: "jitter", scalar: duration("0", "1h"), def: "0", when: when(networked), doc: "Most extra delay of a frame. It can reorder frames."},
	{name: "duplication", scalar: fraction, def: "0", when: when(networked), doc: "Share of frames that arrive twice."},
}

func ofKind(kinds ...string) []*condition { return when(siblingIs("kind", kinds...)) }

var topologyKeys = []*key{
	{name: "kind", words: []string{"fat-tree", "leaf-spine", "mesh", "ring", "line", "star", "clusters", "graph", "file"}, def: "fat-tree", doc: "A generator, an explicit graph or a file."},
	{name: "k", scalar: count("2", "126"), def: "4", when: ofKind("fat-tree"), doc: "Ports of a switch; even. Gives k²/2 edge switches."},
	{name: "leaves", scalar: switches, required: true, when: ofKind("leaf-spine"), doc: "Edge switches."},
	{name: "spines", scalar: switches, required: true, when: ofKind("leaf-spine"), doc: "Switches that link to every leaf."},
	{name: "switches", scalar: switches, required: true, when: ofKind("mesh", "ring", "line", "star"), doc: "All switches, a star's hub included."},
	{name: "count", scalar: switches, required: true, when: ofKind("clusters"), doc: "Sites. Each is a mesh."},
	{name: "size", scalar: switches, required: true, when: ofKind("clusters"), doc: "Switches of a site."},
	{name: "path", scalar: filePath, required: true, when: ofKind("file"), doc: "A topology file."},
	{name: "units", list: &key{scalar: linkUnit}, single: true, unset: "none", when: ofKind("file"),
		doc: "For the file's numbers that have none, as in `[ms, Mbps]`: " + orList(linkUnits) + "."},
	{name: "link", fields: linkKeys, doc: "Every link. With `kind: file`, a key written here overrides the file, and a default fills its gaps."},
	{name: "uplink", fields: inheriting("topology.link", linkKeys), when: ofKind("clusters"), doc: "The links between sites."},
	{name: "nodes", list: switchName, most: maxSwitches, unset: "those that the links name", when: ofKind("graph"), doc: "The switches, in order."},
	{name: "links", list: &key{fields: append([]*key{
		{name: "from", scalar: label, required: true, doc: "One end."},
		{name: "to", scalar: label, required: true, doc: "The other end. A link carries frames both ways."},
	}, inheriting("topology.link", linkKeys)...)}, empty: true, unset: "none", when: ofKind("graph"), doc: "The links."},
	{name: "monitors", words: []string{"edge", "all"}, list: switchName, most: maxSwitches, def: "edge",
		doc: "The members: the switches that count traffic. `edge` means all where there are no tiers."},
	{name: "order", words: []string{"listed", "shuffled"}, def: "listed", doc: "The order of the members. The shuffle follows from `seed`."},
	{name: "component", words: []string{"all", "largest"}, def: "all", when: when(is(noted, "topology.kind", "graph", "file")),
		doc: "With `largest`, only the connected part with the most members is kept."},
	{name: "reroute", scalar: anyTime, def: "1ms", source: "assumed", when: when(eventful), doc: "Delay until routes and trees follow a link or switch that changed."},
}

var switches = count("1", strconv.Itoa(maxSwitches))

var switchKeys = []*key{
	{name: "packet_rate", scalar: rate, def: "1.22G", source: "published", when: when(networked), doc: "Passes through the pipe a second."},
	{name: "latency", scalar: duration("0", "1s"), def: "370ns", source: "published", doc: "Delay of one pass."},
	{name: "recirculation", scalar: duration("0", "1s"), def: "650ns", source: "assumed", doc: "Delay until PRECISION's replacement lands."},
	{name: "generator_rate", scalar: rate, def: "135.6M", source: "fit", when: when(networked), doc: "Frames that the packet generator makes a second."},
	{name: "buffer", scalar: size("64B", "1TiB"), def: "20MB", source: "published", when: when(networked), doc: "Bytes that may wait for the pipe."},
}

var (
	merged = &condition{"without per_switch", func(v view) bool { return !v.parent.at("per_switch").given() }, refusedOrDefault}
	pinned = &condition{"with split: paper or flow", func(v view) bool { return v.parent.at("split").text() != "packet" }, refusedOrDefault}
	sized  = &condition{"with forward: true or weight: bytes", func(v view) bool {
		return v.parent.at("forward").flag() || v.parent.at("weight").text() == "bytes"
	}, noted}
	zipf, fromFiles = siblingIs("kind", "zipf"), siblingIs("kind", "file")
)

var trafficKeys = []*key{
	{name: "kind", words: []string{"zipf", "file"}, def: "zipf", doc: "Generated, or read from captures and flow records."},
	{name: "alpha", scalar: number("0", "100"), def: "1", when: when(zipf), doc: "Zipf exponent; 0 is uniform."},
	{name: "packets", scalar: count("1", "100G"), def: "2M", when: when(zipf, is(noted, "mode", "single")), doc: "Packets over all members."},
	{name: "flows", scalar: count("1", "200M"), def: "200k", when: when(zipf), doc: "Flows to draw from."},
	{name: "paths", list: &key{scalar: filePath}, single: true, required: true, when: when(fromFiles, merged), doc: "Files or globs, merged into one stream."},
	{name: "per_switch", named: &key{list: &key{scalar: filePath}, single: true}, most: maxSwitches, unset: "none", when: when(fromFiles),
		doc: "Each member's own files or globs, in place of `paths`. A member that is not named sees no traffic."},
	{name: "key", words: []string{"five-tuple", "source", "destination", "pair"}, def: "five-tuple", when: when(fromFiles), doc: "What makes a flow."},
	{name: "columns", fields: columnKeys, when: when(fromFiles), doc: "Where a flow record's fields are: each a column's name, its number from 1, or `none`."},
	{name: "weight", words: []string{"packets", "bytes"}, def: "packets", doc: "What the tables count."},
	{name: "split", words: []string{"paper", "flow", "packet"}, def: "paper", when: when(merged),
		doc: "Where packets enter. `flow` pins each flow to a home member, `packet` sprays all, and `paper` sprays only the top k."},
	{name: "affinity", scalar: fraction, def: "100%", when: when(merged, pinned), doc: "Share of a pinned flow's packets that enter at its home."},
	{name: "rate", scalar: rate, def: "10M", doc: "Packets a second at each member. In continuous mode, a file's timestamps take its place."},
	{name: "speedup", scalar: number("0.000001", "1G"), def: "1", when: when(fromFiles, continuous), doc: "How much faster than its timestamps a file is replayed."},
	{name: "packet_size", scalar: size("1B", "65535B"), def: "512B", when: when(sized), doc: "Of packets whose source gives no size."},
	{name: "forward", scalar: boolean, def: "false", when: when(continuous), doc: "Carries data packets across the fabric, through the queues that the exchange uses."},
	{name: "queueing", words: []string{"fifo", "priority"}, def: "fifo", when: when(continuous, is(refusedOrDefault, "traffic.forward", "true")),
		doc: "With `priority`, exchange frames overtake data packets."},
	{name: "bursts", list: &key{fields: []*key{
		{name: "name", scalar: label, unset: "`burst-1`, `burst-2`, …", doc: "Names the burst in records."},
		{name: "start", scalar: anyTime, required: true, doc: "When it starts."},
		{name: "length", scalar: someTime, required: true, doc: "How long it lasts."},
		{name: "rate", scalar: rate, required: true, doc: "Packets a second, over all its members."},
		{name: "members", words: []string{"all"}, list: switchName, most: maxSwitches, def: "all", doc: "Where it enters."},
	}}, empty: true, most: maxBursts, unset: "none", when: when(continuous), doc: "Short-lived flows to detect."},
}

var columnKeys = []*key{
	column("source", "Source address."),
	column("destination", "Destination address."),
	column("source_port", "Source port."),
	column("destination_port", "Destination port."),
	column("protocol", "IP protocol."),
	column("packets", "Packets from source to destination."),
	column("bytes", "Their bytes."),
	column("reply_packets", "Packets the other way."),
	column("reply_bytes", "Their bytes."),
	column("start", "Time of the first packet."),
	column("end", "Time of the last."),
	column("duration", "Time between them."),
}

func column(name, doc string) *key {
	return &key{name: name, scalar: label, unset: "recognised by name", doc: doc}
}

var tableKeys = []*key{
	{name: "vectors", scalar: count("1", strconv.Itoa(nodealg.MaxVectors)), def: "2", doc: "d, the vectors of each table."},
	{name: "cells", scalar: count("1", strconv.Itoa(nodealg.MaxCells)), def: "4096", doc: "s, the cells of each vector."},
	{name: "probability", words: []string{"exact", "nine-eighths", "power-of-two"}, def: "exact", doc: "PRECISION's chance of a replacement: 1/(c+1), or an approximation."},
	{name: "reset", words: []string{"never", "cycle"}, def: "never", when: when(continuous), doc: "Count totals, or a fresh window each cycle."},
}

var syncKeys = []*key{
	{name: "ack", words: []string{"cell", "table", "block"}, def: "cell", when: when(networked),
		doc: "Acknowledge each entry, a whole table, or 32 cells at a time. A controller uses `cell` in place of `table`."},
	{name: "delivery", words: []string{"multicast", "unicast"}, def: "multicast", when: when(networked), doc: "One frame for all receivers, or one for each."},
	{name: "rate", words: []string{"auto"}, scalar: rate, def: "auto", when: when(networked),
		doc: "Entries a second from each sender to each receiver. `auto` is the most that overloads no link and no pipe."},
	{name: "timeout", words: []string{"auto"}, scalar: duration("1ns", "24h"), def: "auto", when: when(networked), doc: "Wait before a resend. `auto` follows from the routes."},
	{name: "period", scalar: anyTime, def: "0", when: when(continuous), doc: "Time between the starts of cycles; 0 is back to back."},
	{name: "recovery", words: []string{"never"}, scalar: anyTime, def: "never", when: when(eventful), doc: "Delay until the membership is repaired after a switch fails or rejoins."},
}

var (
	isNode, isController = siblingIs("kind", "node"), siblingIs("kind", "controller")
	driver               = when(isController, siblingIs("profile", "driver"), networked)
	partitioned          = &condition{"with a number of clusters", func(v view) bool {
		clusters := v.parent.at("clusters")
		return clusters.len() == 0 && (clusters.given() || v.text() == "groups")
	}, refused}
	systemKinds = []string{"node", "controller"}
)

var systemKeys = []*key{
	{name: "kind", words: systemKinds, required: true, unset: "the system's name, if that is a kind", derive: func(v view) string {
		if slices.Contains(systemKinds, v.parent.name) {
			return v.parent.name
		}
		return ""
	}, doc: "NODE in the switches, or a central controller."},
	{name: "clusters", scalar: switches, list: &key{list: switchName, most: maxSwitches}, most: maxSwitches, unset: "flat", when: when(isNode),
		doc: "How many clusters, or the members of each. One cluster is flat NODE."},
	{name: "partition", words: []string{"topology", "order", "groups"}, def: "topology", when: when(isNode, partitioned),
		doc: "Equal clusters of least latency, equal clusters in member order, or the topology's pods or sites, which need no `clusters`."},
	{name: "consolidate", words: []string{"all", "tree"}, def: "all", when: when(isNode), doc: "Merge G-TopK all to all, as in the paper, or along a tree."},
	{name: "profile", words: []string{"driver", "export", "ideal"}, def: "driver", when: when(isController),
		doc: "Tables move through the switch CPU's driver, or by the packet generator; `ideal` also merges in no time."},
	{name: "at", scalar: label, unset: "the graph's centre", when: when(isController), doc: "The switch that the controller hangs on."},
	{name: "link", fields: slices.Concat(linkKeys[:2], inheriting("topology.link", linkKeys[2:])), when: when(isController), doc: "The controller's own link."},
	{name: "cores", scalar: count("1", "65536"), def: "1", when: when(isController, networked), doc: "Cores that share the merge."},
	{name: "merge_per_entry", scalar: duration("0", "1s"), def: "190ns", source: "fit", unset: "`0` for `ideal`, else `190ns`", derive: func(v view) string {
		if v.parent.at("profile").text() == "ideal" {
			return "0"
		}
		return v.key.def
	}, when: when(isController, networked), doc: "Cost of merging one entry on one core."},
	{name: "read_setup", scalar: duration("0", "1h"), def: "7.5ms", source: "fit", when: driver, doc: "Fixed cost of reading a table."},
	{name: "read_per_cell", scalar: duration("0", "1s"), def: "3.68us", source: "fit", when: driver, doc: "Cost of reading 32 bits. An entry is two such cells."},
	{name: "write_setup", scalar: duration("0", "1h"), def: "7.9ms", source: "fit", when: driver, doc: "Fixed cost of writing a table."},
	{name: "write_per_cell", scalar: duration("0", "1s"), def: "2.12us", source: "fit", when: driver, doc: "Cost of writing 32 bits."},
	{name: "entries_per_frame", scalar: count("1", "1100"), def: "180", source: "assumed", when: driver, doc: "Entries in each frame to and from the switch CPU."},
	{name: "recount", scalar: boolean, def: "false", when: when(continuous), doc: "Counts the flows in Query exactly, and ranks by those counts."},
	{name: "tables", fields: inheriting("tables", tableKeys), doc: "This system's own tables."},
	{name: "sync", fields: inheriting("sync", syncKeys), doc: "This system's own exchange."},
}

var eventKeys = []*key{
	{name: "at", scalar: anyTime, required: true, doc: "When it happens. Each event has one of the next six keys."},
	{name: "link_down", list: switchName, most: 2, doc: "Takes down every link between two switches."},
	{name: "link_up", list: switchName, most: 2, doc: "Brings them back."},
	{name: "link_loss", list: switchName, most: 2, doc: "Changes their loss."},
	{name: "switch_fail", scalar: label, doc: "Stops a switch."},
	{name: "switch_rejoin", scalar: label, doc: "Starts it again, with empty tables."},
	{name: "controller_fail", scalar: boolean, doc: "With `true`, stops the controller."},
	{name: "loss", scalar: fraction, required: true, when: when(&condition{"with link_loss", func(v view) bool {
		return v.parent.at("link_loss").given()
	}, refused}), doc: "The new loss."},
}
