// One vector of Sum: the network-wide counts of the flows in Snapshot. It starts
// at zero, since a member's own entries arrive like anyone's.

control SumVector(in pass_t pass, in bit<32> count, inout vector_t v) {
    Register<bit<32>, index_t>(CELLS, 0) sum_count;
    RegisterAction<bit<32>, index_t, void>(sum_count) count_clear = {
        void apply(inout bit<32> value) {
            value = 0;
        }
    };
    RegisterAction<bit<32>, index_t, void>(sum_count) count_add = {
        void apply(inout bit<32> value) {
            value = value |+| count;
        }
    };
    RegisterAction<bit<32>, index_t, bit<32>>(sum_count) count_read = {
        void apply(inout bit<32> value, out bit<32> result) {
            result = value;
        }
    };
    action clear() { count_clear.execute(v.index); }
    action add() { count_add.execute(v.index); }
    action send() { v.outgoing.count = count_read.execute(v.index); }
    table counts {
        key = { pass : ternary; v.held : ternary; }
        actions = { clear; add; send; NoAction; }
        const entries = {
            (PASS_SNAPSHOT, _) : clear();
            (PASS_AGGREGATE, 1) : add();
            (PASS_SEND_SUM, _) : send();
        }
        const default_action = NoAction;
        size = 3;
    }

    apply {
        counts.apply();
    }
}
