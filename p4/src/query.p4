// One vector of Query, the last complete G-TopK, and its look-up for the data
// packets that enter here. A heavy flow's packets go to queue 1 of their port,
// and all others to queue 0. To act on heavy flows otherwise, change `look_up`.

control QueryVector(in pass_t pass, in bit<32> id, in vector_t v, inout QueueId_t queue) {
    bit<1> heavy = 0;

    // A flow is heavy if Query holds it with a count above this.
    RegisterParam<bit<32>>(0) floor;
    Register<bit<32>, index_t>(CELLS, 0) query_count;
    RegisterAction<bit<32>, index_t, void>(query_count) count_write = {
        void apply(inout bit<32> value) {
            value = v.result.count;
        }
    };
    RegisterAction<bit<32>, index_t, bit<1>>(query_count) count_above = {
        void apply(inout bit<32> value, out bit<1> above) {
            above = 0;
            if (value > floor.read()) {
                above = 1;
            }
        }
    };
    action publish_count() { count_write.execute(v.index); }
    action weigh() { heavy = count_above.execute(v.index); }
    table counts {
        key = { pass : ternary; }
        actions = { publish_count; weigh; NoAction; }
        const entries = {
            PASS_PUBLISH : publish_count();
            PASS_COUNT : weigh();
            PASS_REPLACE_0 : weigh();
            PASS_REPLACE_1 : weigh();
        }
        const default_action = NoAction;
        size = 4;
    }

    Register<bit<32>, index_t>(CELLS, 0) query_id;
    RegisterAction<bit<32>, index_t, void>(query_id) id_write = {
        void apply(inout bit<32> value) {
            value = v.result.id;
        }
    };
    RegisterAction<bit<32>, index_t, QueueId_t>(query_id) id_equals = {
        void apply(inout bit<32> value, out QueueId_t same) {
            same = 0;
            if (value == id) {
                same = 1;
            }
        }
    };
    action publish_id() { id_write.execute(v.index); }
    action look_up() { queue = id_equals.execute(v.index); }
    table ids {
        key = { pass : ternary; heavy : ternary; queue : ternary; }
        actions = { publish_id; look_up; NoAction; }
        const entries = {
            (PASS_PUBLISH, _, _) : publish_id();
            (_, 1, 0) : look_up();
        }
        const default_action = NoAction;
        size = 2;
    }

    apply {
        counts.apply();
        ids.apply();
    }
}
