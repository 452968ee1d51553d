/*
 * partition.h
 *	  One partition of a window, on its way from rows to a solver.
 *
 * The solver sees only integers.  Whole ids are their own; others get theirs from a
 * roster, which is written out and freed before the solver starts.  So the two never
 * need memory at the same time.
 */
#ifndef MR_PARTITION_H
#define MR_PARTITION_H

#include "api/windows/ids/id_argument.h"
#include "api/windows/ids/roster.h"
#include "api/windows/rows.h"
#include "engine/routes/spools/partition.h"

/* What a call learns about its ids at the first partition that needs it. */
typedef struct MrIdArguments
{
	FmgrInfo *call;
	MrIdArgument ends[2][2]; /* without "bipartite", and with it */
	MrIdType *single;		 /* of vertices, or of elements */
} MrIdArguments;

typedef struct MrPartition
{
	MrRun run; /* first, so that its callbacks can find the partition */
	const char *method;
	MrWindowRows *rows;
	MrIdArguments *id_arguments;
	MrBudget *budget; /* for all but the solver's own memory */
	int64 skipped_rows;

	MrIdType *id_type[2]; /* by side; NULL for sets, which have no ids */
	MrRoster *roster;
	MrTape *names; /* the roster's labels, for messages; or NULL */

	/* Tapes of MrSpooledRow.  Where a row is a pair, the first two are the same. */
	MrTape *own_rows; /* one for each row of the partition */
	MrTape *edges;
	MrTape *lists[2];
	MrTape *results;

	MrSource source;
	MrSource list_sources[2];
} MrPartition;

static inline NullableDatum
mr_argument(const MrPartition *partition, int position)
{
	return partition->rows->argument[position];
}

/* For "count" records, or for one for each member of an array.  A short tape never reaches a file.
 */
extern MrTape *mr_partition_tape(const MrPartition *partition, int64 count, Size record_bytes);
extern MrTape *mr_array_tape(const MrPartition *partition);

/* "floor_per_vertex" is the least that the solver runs in. */
extern void mr_open_roster(MrPartition *partition, int64 floor_per_vertex);

/* Records a weight, limit or the like.  "what" names it if another row disagrees. */
extern void mr_set_member_value(const MrPartition *partition, MrMember *member, int which,
								double value, const char *what, const char *hint);

/* One side's members that have a value[0], which is their weight; value[1] is a minimum. */
extern const MrSource *mr_list_members(MrPartition *partition, int side, MrWeightRole role);

/* Frees the roster, and hands the edges to the run. */
extern void mr_end_reading(MrPartition *partition, MrWeightRole role);

/* Frees all that mr_end_reading left for the solver. */
extern void mr_free_solver_input(MrPartition *partition);

/* "subject" is what has the weight, as in "id 7". */
extern void mr_refuse_weight(MrWeightRole role, double weight, const char *subject);

/* The rules of input/reader.c, which could not name the user's ids. */
static inline bool
mr_is_valid_weight(MrWeightRole role, double weight)
{
	if (role == MR_EDGE_COST)
		return weight >= -MR_MAX_WEIGHT;
	if (role == MR_EDGE_SCORE)
		return weight <= MR_MAX_WEIGHT;
	return weight <= MR_MAX_WEIGHT && weight >= (role == MR_VERTEX_WEIGHT ? 0 : -MR_MAX_WEIGHT);
}

#endif
