/*
 * limits.h
 *	  Each vertex's minimum and maximum, and the errors about them.
 */
#ifndef MR_LIMITS_H
#define MR_LIMITS_H

#include "engine/run.h"

/* By side; only side 0 counts unless the input is bipartite. */
typedef struct MrLimits
{
	int32 minimum[2];
	int32 maximum[2];
	const MrSource *lists[2]; /* of role MR_LIMITS, or NULL */
} MrLimits;

/* The first checks the arguments, and the second, after the census, each vertex. */
extern void mr_check_limit_arguments(const MrLimits *limits, bool bipartite);
extern void mr_check_vertex_limits(const MrRun *run, const MrLimits *limits);

extern double mr_minimum_of(const MrRun *run, const MrLimits *limits, uint32 vertex);
extern double mr_maximum_of(const MrRun *run, const MrLimits *limits, uint32 vertex);

/* Raises the error that these vertices, all of one side, can get only so many pairs. */
extern void mr_refuse_minimums(const MrRun *run, const MrLimits *limits, const uint32 *vertices,
							   uint32 count, int64 available);

#endif
