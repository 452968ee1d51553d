/*
 * walk.h
 *	  A walk among sets of vertices of which no two conflict, on a bit matrix.
 */
#ifndef MR_CLIQUE_WALK_H
#define MR_CLIQUE_WALK_H

#include "problems/clique/search/best.h"

/* Sets are padded to whole blocks, so that the compiler can use vector instructions. */
#define MR_BLOCK_WORDS 4

/* Conflicts are the missing edges for a clique, and the edges for an independent set. */
typedef struct MrWalk
{
	uint32 count;
	Size words;
	uint64 *conflicts; /* a row for each vertex */
	uint64 *allowed;   /* the vertices that may take part; at first all */
	MrRandom *random;
	MrSteps steps;

	uint32 size;
	uint32 *members; /* in the order in which they joined */

	/* For each vertex, the number of members that it conflicts with: a set for each binary digit.
	 */
	uint64 *digits;
	int digit_count;
	uint64 *member_set;
	uint64 *open;	   /* may join during this climb */
	uint64 *addable;   /* open, with no conflict */
	uint64 *swappable; /* open, with one */
} MrWalk;

static inline uint64 *
mr_conflicts_of(const MrWalk *walk, uint32 vertex)
{
	return walk->conflicts + vertex * walk->words;
}

extern int64 mr_walk_bytes(uint32 count);

/* With no conflicts yet: the caller sets them, symmetrically. */
extern MrWalk mr_walk_create(MrBudget *budget, uint32 count, MrRandom *random);
extern void mr_walk_free(MrWalk *walk);

/* Empties the set. */
extern void mr_walk_clear(MrWalk *walk);

/* Makes the vertex a member, and drops the members that conflict with it. */
extern void mr_walk_force(MrWalk *walk, uint32 vertex);

/*
 * Adds vertices, and swaps one for another when none can be added, until it is
 * stuck.  The set never shrinks.  It prefers a low cost[], which may be NULL.
 */
extern void mr_walk_climb(MrWalk *walk, const uint32 *cost);

#endif
