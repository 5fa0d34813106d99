// Package store keeps a sweep in a results folder.
//
// Whatever cannot be made again is written once, whole, and never replaced: a
// numbered plan for each extension of the sweep, a file for each graph, and a
// file for each run. The tables at the top of the folder are derived from
// those. Several processes may share a folder. They take no lock: the only
// thing that they must agree on is the next plan, and one of them wins the
// creation of its file.
package store
