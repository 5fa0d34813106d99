// One vector of Snapshot, the frozen copy of L-TopK. Its IDs are also Sum's.
//
// Recirculation can put an ID in both vectors, so an entry is held by the first
// cell that matches, and by no other.

control SnapshotVector(in pass_t pass, in bit<32> id, in bit<1> held_before, inout vector_t v) {
    Register<bit<32>, index_t>(CELLS, 0) snapshot_id;
    RegisterAction<bit<32>, index_t, void>(snapshot_id) id_write = {
        void apply(inout bit<32> value) {
            value = v.local.id;
        }
    };
    RegisterAction<bit<32>, index_t, bit<1>>(snapshot_id) id_equals = {
        void apply(inout bit<32> value, out bit<1> result) {
            result = 0;
            if (value == id) {
                result = 1;
            }
        }
    };
    RegisterAction<bit<32>, index_t, bit<32>>(snapshot_id) id_read = {
        void apply(inout bit<32> value, out bit<32> result) {
            result = value;
        }
    };
    action copy_id() { id_write.execute(v.index); }
    action match_id() { v.snapshot_same = id_equals.execute(v.index); }
    action send_id() { v.outgoing.id = id_read.execute(v.index); }
    table ids {
        key = { pass : ternary; }
        actions = { copy_id; match_id; send_id; NoAction; }
        const entries = {
            PASS_SNAPSHOT : copy_id();
            PASS_AGGREGATE : match_id();
            PASS_SEND_SNAPSHOT : send_id();
            PASS_SEND_SUM : send_id();
        }
        const default_action = NoAction;
        size = 4;
    }

    Register<bit<32>, index_t>(CELLS, 0) snapshot_count;
    RegisterAction<bit<32>, index_t, void>(snapshot_count) count_write = {
        void apply(inout bit<32> value) {
            value = v.local.count;
        }
    };
    RegisterAction<bit<32>, index_t, bit<1>>(snapshot_count) count_occupied = {
        void apply(inout bit<32> value, out bit<1> result) {
            result = 0;
            if (value != 0) {
                result = 1;
            }
        }
    };
    RegisterAction<bit<32>, index_t, bit<32>>(snapshot_count) count_read = {
        void apply(inout bit<32> value, out bit<32> result) {
            result = value;
        }
    };
    action copy_count() { count_write.execute(v.index); }
    action check_held() { v.held = count_occupied.execute(v.index); }
    action send_count() { v.outgoing.count = count_read.execute(v.index); }
    table counts {
        key = { pass : ternary; v.snapshot_same : ternary; held_before : ternary; }
        actions = { copy_count; check_held; send_count; NoAction; }
        const entries = {
            (PASS_SNAPSHOT, _, _) : copy_count();
            (PASS_AGGREGATE, 1, 0) : check_held();
            (PASS_SEND_SNAPSHOT, _, _) : send_count();
        }
        const default_action = NoAction;
        size = 3;
    }

    apply {
        ids.apply();
        counts.apply();
    }
}
