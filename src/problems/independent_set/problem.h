/*
 * problem.h
 *	  A heavy independent set, or the light vertex cover that it leaves.
 */
#ifndef MR_INDEPENDENT_SET_PROBLEM_H
#define MR_INDEPENDENT_SET_PROBLEM_H

#include "core/numbers/sum.h"
#include "engine/run.h"

typedef struct MrSetProblem
{
	MrRun *run;
	const double *weight; /* none is negative */
	bool is_cover;		  /* the objective is the weight of what the set leaves out */
} MrSetProblem;

/* Kept for each vertex throughout: key, directory, degree, weight, loop and the answer. */
#define MR_SET_PROBLEM_BYTES                                                                       \
	(sizeof(uint64) + 2 * sizeof(uint32) + sizeof(double) + 2 * sizeof(bool))

/* A limit on the objective. */
typedef struct MrSetBound
{
	double value;
	bool is_reached; /* the answer is proven to be the best, and "value" is not needed */
} MrSetBound;

/* A cover contains every loop, and an independent set nothing that is worthless. */
static inline bool
mr_is_barred(const MrSetProblem *problem, uint32 vertex)
{
	return problem->is_cover ? problem->run->vertices.has_loop[vertex]
							 : problem->weight[vertex] == 0;
}

static inline double
mr_set_objective(const MrSetProblem *problem, const bool *in_set)
{
	MrSum total = {0};

	for (uint32 v = 0; v < problem->run->ids.count; v++)
		mr_sum_add(&total, in_set[v] != problem->is_cover ? problem->weight[v] : 0);
	return mr_sum_value(total);
}

/* Emits the set, or the cover, with its weights, and reports the bound. */
static inline void
mr_give_set_answer(const MrSetProblem *problem, const bool *in_set, MrSetBound bound)
{
	MrRun *run = problem->run;
	double objective = mr_set_objective(problem, in_set);
	int64 size = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
		size += in_set[v] != problem->is_cover;
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (in_set[v] != problem->is_cover)
			mr_emit(run, v, MR_NONE, problem->weight[v], size);
	}
	mr_prove(run, problem->is_cover ? MR_MINIMIZE : MR_MAXIMIZE, objective,
			 bound.is_reached ? objective : bound.value);
}

#endif
