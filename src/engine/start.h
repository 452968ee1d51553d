/*
 * start.h
 *	  The first scan of a call, and the budget that follows from it.
 */
#ifndef MR_START_H
#define MR_START_H

#include "engine/scan.h"

typedef struct MrCensusPlan
{
	/* The paper's first sample, by hash or by key, is left in run->first_sample. */
	MrSampleOrder order;
	bool is_weighted;

	/* Every weight, the default of 1 too, then arrives multiplied by MR_WEIGHT_SCALE. */
	bool scales_weights;

	/* Each row is an edge of its own, so the engine must not merge the rows of a pair. */
	bool keeps_repeats;

	/* For a problem that cannot run in less, at any effort; or 0. */
	int64 floor_per_vertex;

	/* Relations of ids, each perhaps NULL, whose values go to run->vertices.value. */
	const MrSource *lists[2];
	bool lists_add_vertices;

	/* For the figure in an error: each vertex has about this much capacity. */
	int64 capacity;
} MrCensusPlan;

/* Takes the census and settles the budget: all that most problems need. */
extern void mr_start(MrRun *run, const MrCensusPlan *plan);

extern void mr_take_census(MrRun *run, const MrCensusPlan *plan);

/*
 * As mr_start, but if the ids outgrow work_mem and each id of column "row_id_column" has
 * one row, the dictionary leaves that column out.  Returns whether it does.
 */
extern bool mr_start_lean(MrRun *run, const MrCensusPlan *plan, int row_id_column);

/* Takes over run->vertices.value as the weights of side 0; "list" gave them, or is NULL. */
extern double *mr_take_weights(MrRun *run, const MrSource *list);

/* The steps of the functions above.  The second is false if the floor is above "memory". */
extern void mr_count_vertices(MrRun *run, const MrCensusPlan *plan);
extern bool mr_count_vertices_within(MrRun *run, const MrCensusPlan *plan, int64 memory);
extern void mr_warn_of_skipped_rows(const MrRun *run);

#endif
