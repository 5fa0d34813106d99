-- Wireshark dissector for the exchange frames of NODE, as nodesim captures them.
-- Load it with: wireshark -X lua_script:node.lua FILE.pcap
-- luacheck: read globals Proto ProtoField ProtoExpert DissectorTable base expert

local PORT = 20047
local HEADER_BYTES = 18
local ENTRY_BYTES = 8
local ENTRY, ACK = 3, 4

---@type table<integer, string>
local kinds = { "ready", "ready-ack", "entry", "ack" }

---@type table<integer, string>
local rounds = {
    [0] = "aggregation",
    [1] = "consolidation",
    [2] = "representative-aggregation",
    [3] = "representative-consolidation",
    [4] = "distribution",
    [5] = "merge-up",
    [6] = "result-down",
    [7] = "representative-merge-up",
    [8] = "representative-result-down",
    [9] = "recount-up",
    [10] = "recount-down",
    [11] = "collect",
    [12] = "install",
}

local node = Proto("node", "NODE top-k exchange")

local fields = {
    poll = ProtoField.bool("node.poll", "Poll", 8, nil, 0x80),
    kind = ProtoField.uint8("node.kind", "Kind", base.DEC, kinds, 0x7F),
    round = ProtoField.uint8("node.round", "Round", base.DEC, rounds),
    cycle = ProtoField.uint16("node.cycle", "Cycle"),
    sender = ProtoField.uint16("node.sender", "Sender"),
    index = ProtoField.uint32("node.index", "Index"),
    id = ProtoField.uint32("node.id", "Flow ID", base.HEX),
    count = ProtoField.uint32("node.count", "Count"),
    bitmap = ProtoField.uint32("node.bitmap", "Cells of the block", base.HEX),
    entries = ProtoField.uint16("node.entries", "Entries"),
    label = ProtoField.uint16("node.label", "Path label"),
}
node.fields = fields

local too_short = ProtoExpert.new("node.too_short", "Shorter than a NODE header",
    expert.group.MALFORMED, expert.severity.ERROR)
node.experts = { too_short }

--- Shows the (ID, count) pairs of an entry frame.
---@param buffer Tvb
---@param tree TreeItem
---@return string summary
local function show_entries(buffer, tree)
    local n = 1 + math.floor((buffer:len() - HEADER_BYTES) / ENTRY_BYTES)
    tree:add(fields.entries, n):set_generated()
    for offset = HEADER_BYTES - ENTRY_BYTES, buffer:len() - ENTRY_BYTES, ENTRY_BYTES do
        tree:add(fields.id, buffer(offset, 4))
        tree:add(fields.count, buffer(offset + 4, 4))
    end
    if n > 1 then
        return string.format(" entries=%d", n)
    end
    return string.format(" id=0x%s count=%.0f", buffer(10, 4):bytes():tohex(true), buffer(14, 4):uint())
end

---@param buffer Tvb
---@param packet Pinfo
---@param root TreeItem
function node.dissector(buffer, packet, root)
    packet.cols.protocol = "NODE"
    local tree = root:add(node, buffer())
    if buffer:len() < HEADER_BYTES then
        tree:add_proto_expert_info(too_short)
        return
    end
    tree:add(fields.poll, buffer(0, 1))
    tree:add(fields.kind, buffer(0, 1))
    tree:add(fields.round, buffer(1, 1))
    tree:add(fields.cycle, buffer(2, 2))
    tree:add(fields.sender, buffer(4, 2))
    tree:add(fields.label, 65535 - packet.src_port):set_generated()

    local kind = buffer(0, 1):bitfield(1, 7)
    local summary = string.format("%s %s cycle=%d", rounds[buffer(1, 1):uint()] or "unknown round",
        kinds[kind] or "unknown kind", buffer(2, 2):uint())
    if kind == ENTRY or kind == ACK then
        tree:add(fields.index, buffer(6, 4))
        summary = summary .. string.format(" index=%.0f", buffer(6, 4):uint())
    end
    if kind == ENTRY then
        summary = summary .. show_entries(buffer, tree)
    elseif kind == ACK and buffer(14, 4):uint() ~= 0 then
        tree:add(fields.bitmap, buffer(14, 4))
    end
    if buffer(0, 1):bitfield(0, 1) == 1 then
        summary = summary .. " poll"
    end
    packet.cols.info = summary
end

DissectorTable.get("udp.port"):add(PORT, node)
