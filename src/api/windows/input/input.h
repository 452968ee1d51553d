/*
 * input.h
 *	  Reads a partition whose rows are pairs, vertices or sets, and readies it for a solver.
 *
 * An argument is given by its position.  Position 0 always holds an id, so it stands for none.
 */
#ifndef MR_WINDOW_INPUT_H
#define MR_WINDOW_INPUT_H

#include "api/windows/partition.h"

/* How many pairs each end may have.  Only an assignment has minimums. */
typedef struct MrEndLimits
{
	int32 maximum[2]; /* by side, for an end that is not in a list */
	int32 minimum[2];
	const MrSource *lists[2];
} MrEndLimits;

/* The arguments are a source, a target and, unless the role is MR_NO_WEIGHT, a weight. */
typedef struct MrPairArguments
{
	MrWeightRole role;
	bool bipartite;
	int maximum[2]; /* of the source and of the target */
	int minimum[2];
	int64 floor_per_vertex;
} MrPairArguments;

extern MrEndLimits mr_read_pairs(MrPartition *partition, const MrPairArguments *arguments);

/*
 * The arguments are a vertex, its neighbours and perhaps a "value".  That is a weight,
 * or for MR_CAPACITY a preset colour.  Returns the list of the vertices and their values.
 * Without a value there is no list, and each vertex has a loop so that it exists.
 */
extern const MrSource *mr_read_vertices(MrPartition *partition, MrWeightRole role, int value);

/* The arguments are the elements and, at "weight", the set's weight. */
extern void mr_read_sets(MrPartition *partition, int weight);

#endif
