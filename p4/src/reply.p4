// Egress. A multicast frame may have to go on down its tree and be answered too,
// so ingress asks for one more copy, by unicast, and this turns it round.

struct egress_metadata_t {}

parser EgressParser(
        packet_in packet,
        out headers_t hdr,
        out egress_metadata_t meta,
        out egress_intrinsic_metadata_t intrinsic) {

    state start {
        packet.extract(intrinsic);
        packet.extract(hdr.bridge);
        transition select(hdr.bridge.reply) {
            0 : accept;
            default : exchange;
        }
    }

    state exchange {
        packet.extract(hdr.ethernet);
        packet.extract(hdr.ipv4);
        packet.extract(hdr.ports);
        packet.extract(hdr.udp);
        packet.extract(hdr.node);
        transition accept;
    }
}

control Reply(
        inout headers_t hdr,
        inout egress_metadata_t meta,
        in egress_intrinsic_metadata_t intrinsic,
        in egress_intrinsic_metadata_from_parser_t from_parser,
        inout egress_intrinsic_metadata_for_deparser_t deparser,
        inout egress_intrinsic_metadata_for_output_port_t output) {

    action turn_round(bit<16> node, bit<48> mac, bit<32> address, bit<16> source_port) {
        hdr.ethernet.destination = hdr.ethernet.source;
        hdr.ethernet.source = mac;
        hdr.ipv4.destination = hdr.ipv4.source;
        hdr.ipv4.source = address;
        hdr.ports.source = source_port;
        hdr.node.kind = hdr.bridge.reply[6:0];
        hdr.node.sender = node;
        hdr.node.id = 0;
        hdr.node.count = 0;
    }
    table answer {
        key = { hdr.node.sender : exact; }
        actions = { turn_round; NoAction; }
        const default_action = NoAction;
        size = MEMBERS;
    }

    apply {
        if (hdr.node.isValid() && intrinsic.egress_rid == 0) {
            answer.apply();
        }
    }
}

control EgressDeparser(
        packet_out packet,
        inout headers_t hdr,
        in egress_metadata_t meta,
        in egress_intrinsic_metadata_for_deparser_t deparser) {
    Checksum() checksum;

    apply {
        hdr.ipv4.checksum = checksum.update({
            hdr.ipv4.version, hdr.ipv4.ihl, hdr.ipv4.tos, hdr.ipv4.length,
            hdr.ipv4.identification, hdr.ipv4.flags, hdr.ipv4.offset,
            hdr.ipv4.ttl, hdr.ipv4.protocol, hdr.ipv4.source, hdr.ipv4.destination
        });
        packet.emit(hdr.ethernet);
        packet.emit(hdr.ipv4);
        packet.emit(hdr.ports);
        packet.emit(hdr.udp);
        packet.emit(hdr.node);
    }
}
