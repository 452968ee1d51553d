/*
 * tiny.c
 *	  The exact answer for an input of a few vertices.
 *
 * A window function may have a great many such inputs, so this allocates nothing
 * and, as a rule, takes its edges from the first sample.
 */
#include "postgres.h"

#include "engine/scan.h"
#include "problems/independent_set/search/exhaustive.h"
#include "problems/independent_set/tiny.h"

bool
mr_is_tiny_set_problem(const MrRun *run)
{
	return run->effort > 0 && run->ids.count <= MR_TINY_VERTICES;
}

/* One scan does, unless rows repeat so often that they overflow the sample. */
static void
fetch_edges(MrRun *run, MrTinyGraph *graph)
{
	MrScan scan = {
		.stage = MR_REFINE,
		.sample = {.limit = 2 * MR_TINY_VERTICES * MR_TINY_VERTICES, .order = MR_BY_HASH}};
	MrSample sample;

	do
	{
		sample = mr_scan(run, &scan).sample;
		mr_add_tiny_edges(graph, &sample.edges);
		mr_edges_free(&sample.edges);
		scan.sample.cursor = sample.next_cursor;
	} while (!sample.is_complete);
}

MrSetBound
mr_solve_tiny_set_problem(const MrSetProblem *problem, bool *in_set)
{
	MrRun *run = problem->run;
	MrTinyGraph graph = {.count = run->ids.count, .weight = problem->weight};
	MrTinySet allowed = 0;
	MrTinySet best;

	if (run->first_sample.is_complete)
		mr_add_tiny_edges(&graph, &run->first_sample.edges);
	else
		fetch_edges(run, &graph);
	for (uint32 v = 0; v < run->ids.count; v++)
		allowed |= mr_is_barred(problem, v) ? 0 : mr_tiny_bit(v);
	best = mr_search_exhaustively(&graph, allowed);
	for (uint32 v = 0; v < run->ids.count; v++)
		in_set[v] = (best & mr_tiny_bit(v)) != 0;
	return (MrSetBound){.is_reached = true};
}
