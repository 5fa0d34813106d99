// Package results holds the records of runs, the folder that stores them, and
// their statistics.
package results
