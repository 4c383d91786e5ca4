package study

// Revision numbers the results of the solvers. A checkpoint stores it, so that cases
// from before a correction can be told from those after. TestRevision says when to raise it.
const Revision = 2
