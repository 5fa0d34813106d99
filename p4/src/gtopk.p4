// One vector of G-TopK. The count comes before the ID, so one pass does it all:
// the heavier of entry and cell stays, by count and then by ID, and the lighter
// goes on to the next vector. An entry that meets its equal stops.

control GlobalVector(in pass_t pass, inout carry_t carry, inout vector_t v)(bit<32> polynomial) {
    // The entry may be one that the vector before gave up, so it is hashed here.
    CRC(crc, polynomial);
    Hash<index_t>(HashAlgorithm_t.CUSTOM, crc) count_cell;
    Hash<index_t>(HashAlgorithm_t.CUSTOM, crc) id_cell;
    bit<32> short_by; // the entry's count below the cell's; 0 if it is not

    Register<bit<32>, index_t>(CELLS, 0) global_count;
    RegisterAction<bit<32>, index_t, bit<32>>(global_count) count_keep_greater = {
        void apply(inout bit<32> value, out bit<32> old) {
            old = value;
            if (value < carry.count) {
                value = carry.count;
            }
        }
    };
    RegisterAction<bit<32>, index_t, bit<32>>(global_count) count_read = {
        void apply(inout bit<32> value, out bit<32> old) {
            old = value;
        }
    };
    RegisterAction<bit<32>, index_t, void>(global_count) count_clear = {
        void apply(inout bit<32> value) {
            value = 0;
        }
    };
    action offer_count() {
        bit<32> old = count_keep_greater.execute(count_cell.get({ carry.id }));
        short_by = old |-| carry.count;
        carry.live = old ^ carry.count;
        carry.count = min(old, carry.count);
    }
    action publish_count() { v.result.count = count_read.execute(v.index); }
    action clear_count() { count_clear.execute(v.index); }
    table column_counts {
        key = { pass : ternary; }
        actions = { publish_count; clear_count; NoAction; }
        const entries = {
            PASS_PUBLISH : publish_count();
            PASS_SNAPSHOT : clear_count();
        }
        const default_action = NoAction;
        size = 2;
    }

    Register<bit<32>, index_t>(CELLS, 0) global_id;
    RegisterAction<bit<32>, index_t, bit<32>>(global_id) id_swap = {
        void apply(inout bit<32> value, out bit<32> old) {
            old = value;
            value = carry.id;
        }
    };
    RegisterAction<bit<32>, index_t, bit<32>>(global_id) id_keep_greater = {
        void apply(inout bit<32> value, out bit<32> old) {
            old = value;
            if (value < carry.id) {
                value = carry.id;
            }
        }
    };
    RegisterAction<bit<32>, index_t, bit<32>>(global_id) id_read = {
        void apply(inout bit<32> value, out bit<32> old) {
            old = value;
        }
    };
    RegisterAction<bit<32>, index_t, void>(global_id) id_clear = {
        void apply(inout bit<32> value) {
            value = 0;
        }
    };
    // An empty cell gives up ID 0 and count 0, which change nothing further on.
    action evict() {
        carry.id = id_swap.execute(id_cell.get({ carry.id }));
    }
    action break_tie() {
        bit<32> old = id_keep_greater.execute(id_cell.get({ carry.id }));
        carry.live = old ^ carry.id;
        carry.id = min(old, carry.id);
    }
    table offer_id {
        key = { short_by : ternary; carry.live : ternary; }
        actions = { break_tie; evict; NoAction; }
        const entries = {
            (0, 0) : break_tie();
            (0, _) : evict();
        }
        const default_action = NoAction;
        size = 2;
    }
    action publish_id() { v.result.id = id_read.execute(v.index); }
    action clear_id() { id_clear.execute(v.index); }
    table column_ids {
        key = { pass : ternary; }
        actions = { publish_id; clear_id; NoAction; }
        const entries = {
            PASS_PUBLISH : publish_id();
            PASS_SNAPSHOT : clear_id();
        }
        const default_action = NoAction;
        size = 2;
    }

    apply {
        if (pass == PASS_CONSOLIDATE && carry.live != 0) {
            offer_count();
            offer_id.apply();
        } else {
            column_counts.apply();
            column_ids.apply();
        }
    }
}
