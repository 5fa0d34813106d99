// Package p4 holds what ties the simulator to hardware: NODE as a P4-16 program
// for Tofino 1 ([Program]), the wire format of its exchange ([Frame]) with a
// Wireshark dissector ([Dissector]), and a model of the pipeline's stages that
// tells whether a design fits ([Fit]).
package p4
