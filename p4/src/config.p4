// What is fixed for one build. `nodesim p4` writes it from a scenario.

// A vector has 2^CELL_BITS cells.
#define CELL_BITS 12

// The members, this one included.
#define MEMBERS 100

// The size of each routing table of the exchange.
#define ROUTES 1024

// If 1, taking the snapshot empties L-TopK.
#define CLEAR_LOCAL 0

// Pipe 0's. The packet generator shares it.
#define RECIRCULATION_PORT 68
