// Package nodealg holds NODE's five tables and the rules of its two rounds
// (Stein, Zeno and Landau Feibish, "NODE: Network Wide Top-K Flows in the Data
// Plane"). It has no clock and does no I/O: each method is what one pipeline
// pass does to the tables.
//
// L-TopK is a [Precision]. Snapshot, Sum, G-TopK and Query are in a [Member].
// All have the same [Shape], and so the same hash functions.
package nodealg
