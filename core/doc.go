// Package core holds the words that Starline's solvers share: a [Line], an
// [Evaluation] of it, and the [Evaluator] that leads from one to the other.
//
// A series or a tree of K stations has K-1 buffers; a network names its own. A slot is a waiting place; the place
// on a machine is not one. A machine that finishes a part and finds no room
// holds it. A station that nothing feeds is never starved, unless it waits for a
// pallet, and parts that leave are never blocked. In a tree, buffer i is the one after station i.
//
// The evaluators are in packages decomp, markov and sim, and the searches in
// package search.
package core
