/*
 * vertex_cover.c
 *	  A light vertex cover, which is what a heavy independent set leaves out.
 *
 * A certificate can hold only edge prices.  So where the user asks for one, the
 * bound is theirs, though reductions and cliques may have proven more.
 */
#include "postgres.h"

#include "engine/start.h"
#include "problems/independent_set/bounds/edge_prices.h"
#include "problems/independent_set/independent_set.h"
#include "problems/independent_set/kernel/kernel.h"
#include "problems/independent_set/local_ratio.h"
#include "problems/independent_set/refine.h"
#include "problems/independent_set/tiny.h"

/* A price, and its row in the certificate, which moves as it grows. */
#define PRICE_BYTES ((int64) (4 * sizeof(MrEntry)))

/* Every cover pays for the loops. */
static double
bound_from_prices(const MrSetProblem *problem, const MrEdges *prices)
{
	MrSum total = {0};

	for (uint32 v = 0; v < problem->run->ids.count; v++)
		mr_sum_add(&total, mr_is_barred(problem, v) ? problem->weight[v] : 0);
	for (int64 i = 0; i < prices->count; i++)
		mr_sum_add(&total, prices->weight[i]);
	return mr_sum_value(total);
}

/* This has a kernel of its own, and comes last, so that asking for it cannot change the answer. */
static MrEdges
price_a_kernel(const MrSetProblem *problem, MrSteps steps)
{
	MrKernelCost cost = {MR_SUBGRAPH_BYTES + MR_FLOW_VERTEX_BYTES + sizeof(uint64),
						 MR_FLOW_EDGE_BYTES + sizeof(MrEdge) + 2 * sizeof(uint32)};
	MrRanking ranking = mr_ranking_create(problem->run);
	MrSubgraph kernel;
	MrEdges prices;
	MrEdges rows;

	mr_rank_greedily(problem, &ranking);
	kernel = mr_fetch_kernel(problem, &ranking, cost, &rows);
	mr_ranking_free(&ranking);
	prices = mr_price_edges(&kernel, &rows, steps, PRICE_BYTES);
	mr_edges_free(&rows);
	mr_kernel_free(&kernel);
	return prices;
}

static void
improve_prices(const MrSetProblem *problem, MrEdges *prices)
{
	MrRun *run = problem->run;
	MrSteps steps = mr_pricing_allowance(run->effort, MR_VISIT_STEPS * (int64) run->ids.count +
														  2 * run->totals.edge_rows);
	MrEdges other;

	/* An edge may have a row in each direction. */
	if (run->totals.edge_rows / 2 * MR_FLOW_EDGE_STEPS > steps.left)
		return;
	other = price_a_kernel(problem, steps);
	if (bound_from_prices(problem, &other) <= bound_from_prices(problem, prices))
	{
		mr_edges_free(&other);
		return;
	}
	mr_edges_free(prices);
	*prices = other;
}

static MrSetBound
certify(const MrSetProblem *problem, MrEdges *prices)
{
	MrRun *run = problem->run;

	if (run->effort > 0 && run->totals.edge_rows > 0)
		improve_prices(problem, prices);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (mr_is_barred(problem, v))
			mr_certify(run, v, v, problem->weight[v]);
	}
	for (int64 i = 0; i < prices->count; i++)
		mr_certify(run, mr_source(prices->edge[i]), mr_target(prices->edge[i]), prices->weight[i]);
	return (MrSetBound){bound_from_prices(problem, prices)};
}

static MrSetBound
cover_tiny_input(const MrSetProblem *problem, bool *is_left_out)
{
	MrSetBound bound = mr_solve_tiny_set_problem(problem, is_left_out);
	MrEdges prices;

	if (!mr_keep_certificate)
		return bound;
	prices = mr_cover_by_local_ratio(problem, NULL);
	return certify(problem, &prices);
}

static MrSetBound
cover_and_refine(const MrSetProblem *problem, bool *is_left_out)
{
	MrEdges prices = mr_cover_by_local_ratio(problem, is_left_out);
	MrSetBound bound = {bound_from_prices(problem, &prices)};

	if (problem->run->effort > 0)
		bound = mr_refine_independent_set(problem, bound.value, is_left_out);
	return mr_keep_certificate ? certify(problem, &prices) : bound;
}

void
mr_solve_vertex_cover(MrRun *run, const MrSource *vertices)
{
	MrSetProblem problem = {.run = run, .is_cover = true};
	MrSetBound bound;
	bool *is_left_out;

	mr_start(run,
			 &(MrCensusPlan){.order = MR_BY_HASH, .lists = {vertices}, .lists_add_vertices = true});
	problem.weight = mr_take_weights(run, vertices);
	is_left_out = mr_array(run->budget, bool, run->ids.count);
	bound = mr_is_tiny_set_problem(run) ? cover_tiny_input(&problem, is_left_out)
										: cover_and_refine(&problem, is_left_out);
	mr_give_set_answer(&problem, is_left_out, bound);
	run->proof.guarantee = 2;
}
