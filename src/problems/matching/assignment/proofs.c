/*
 * proofs.c
 *	  What a solved network proves: that minimums cannot be met, or that no answer is better.
 *
 * The first is a set of vertices that breaks Hall's condition (1935): whatever
 * they could gain by an alternating path, another of them would lose.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "problems/matching/assignment/proofs.h"

/* Trying more of the short vertices may find a smaller set to name, and takes longer. */
#define SHORT_VERTICES_TRIED 16

typedef struct HallSet
{
	uint32 *vertices; /* the short one first */
	uint32 count;
} HallSet;

static inline bool
is_short(const MrNode *node)
{
	return node->load < node->minimum;
}

/* Marks with the root.  Returns false if a vertex that it meets has edges outside the kernel. */
static bool
follow_paths(MrBipartiteSolver *solver, uint32 root, HallSet *set)
{
	const MrArc *arc = solver->network.arc;
	MrNode *node = solver->network.node;

	set->vertices[0] = node[root].parent = root;
	set->count = 1;
	for (uint32 i = 0; i < set->count; i++)
	{
		uint32 u = set->vertices[i];

		CHECK_FOR_INTERRUPTS();
		if (!solver->holds_every_edge && mr_node_degree(&node[u]) < solver->run->vertices.degree[u])
			return false;
		for (uint32 a = node[u].first + node[u].load; a < node[u + 1].first; a++)
		{
			MrNode *full = &node[arc[a].head];

			for (uint32 b = full->first; full->parent != root && b < full->first + full->load; b++)
			{
				if (node[arc[b].head].parent != root)
					set->vertices[set->count++] = arc[b].head;
				node[arc[b].head].parent = root;
			}
			full->parent = root;
		}
	}
	return true;
}

/*
 * A short vertex has the lowest price there is, and a step along an alternating path
 * raises it by at most two gains.  So the vertices below the first wider gap will do.
 */
static void
take_lowest_prices(const MrBipartiteSolver *solver, uint32 root, HallSet *set)
{
	const MrNetwork *network = &solver->network;
	const MrGrid *grid = &network->prices.grid;
	int side = mr_node_side(network, root);
	uint32 start = network->side_start[side];
	uint32 count = network->side_start[side + 1] - start;
	uint64 *height = mr_array(network->budget, uint64, count);
	uint64 *vertex = mr_array(network->budget, uint64, count);
	double step = 3 * solver->run->totals.heaviest;
	MrFixed difference;

	for (uint32 i = 0; i < count; i++)
	{
		mr_fixed_subtract(grid->limbs, difference, mr_exact_price(&network->prices, start + i),
						  network->threshold[side][0]);
		height[i] = mr_double_bits(mr_fixed_to_double(grid, difference));
		vertex[i] = start + i;
	}
	mr_sort(network->budget, height, vertex, count);
	set->vertices[0] = root;
	set->count = 1;
	for (uint32 i = 0; i < count; i++)
	{
		if (i > 0 && mr_bits_double(height[i]) > mr_bits_double(height[i - 1]) + step)
			break;
		if (vertex[i] != root)
			set->vertices[set->count++] = (uint32) vertex[i];
	}
	mr_free(height);
	mr_free(vertex);
}

static void
forget_marks(MrNetwork *network)
{
	for (uint32 v = 0; v < mr_node_count(network); v++)
		network->node[v].parent = MR_NONE;
}

/* One with no rows at all is the plainest case, so it comes first. */
static uint32
first_short_vertex(const MrBipartiteSolver *solver)
{
	uint32 first = MR_NONE;

	for (uint32 v = 0; v < mr_node_count(&solver->network); v++)
	{
		if (!is_short(&solver->network.node[v]))
			continue;
		if (solver->network.node[v].minimum > solver->run->vertices.degree[v])
			return v;
		first = Min(first, v);
	}
	return first;
}

void
mr_require_minimums(MrBipartiteSolver *solver, const MrLimits *limits)
{
	MrNetwork *network = &solver->network;
	uint32 root = first_short_vertex(solver);
	uint32 fewest = MR_NONE;
	int64 available = 0;
	HallSet set;

	if (root == MR_NONE)
		return;
	set.vertices = mr_array(network->budget, uint32, mr_node_count(network));
	forget_marks(network);
	for (uint32 v = root, tried = 0; v < mr_node_count(network) && tried < SHORT_VERTICES_TRIED;
		 v++)
	{
		tried += is_short(&network->node[v]);
		if (is_short(&network->node[v]) && follow_paths(solver, v, &set) && set.count < fewest)
		{
			root = v;
			fewest = set.count;
		}
	}
	forget_marks(network);
	if (!follow_paths(solver, root, &set))
		take_lowest_prices(solver, root, &set);
	for (uint32 i = 0; i < set.count; i++)
		available += network->node[set.vertices[i]].load;
	mr_refuse_minimums(solver->run, limits, set.vertices, set.count, available);
}

static bool
has_enough_edges(const MrNetwork *network, int64 count)
{
	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		if (is_short(&network->node[v]))
			return false;
	}
	return mr_network_chosen_count(network) == count;
}

/*
 * The full bonus may be so large that doubles could not hold the prices.  Any bonus that
 * brings as many edges gives a proof as good, so this tries ever larger ones, starting
 * from the answer's own scale.  All are powers of two, which lie on the grid.
 */
static void
solve_with_small_bonus(MrBipartiteSolver *solver, const MrEdges *answer)
{
	MrNetwork *network = &solver->network;
	double largest = network->prices.grid.unit;
	int exponent;

	for (int64 i = 0; i < answer->count; i++)
		largest = Max(largest, fabs(answer->weight[i]));
	exponent = ilogb(largest) + 3;
	for (int step = 2;; step += Max(step / 2, 1))
	{
		mr_network_set_bonus(network, ldexp(1, Min(exponent, ilogb(network->full_bonus))));
		mr_solve_by_pricing(solver);
		if (has_enough_edges(network, answer->count) || network->bonus == network->full_bonus)
			return;
		exponent += step;
	}
}

/* In the user's formula the bonus is lambda, and a price is -y. */
void
mr_certify_assignment(MrBipartiteSolver *solver, const MrEdges *answer)
{
	MrNetwork *network = &solver->network;
	const MrGrid *grid = &network->prices.grid;
	MrFixed price;

	solve_with_small_bonus(solver, answer);
	mr_free(network->arc);
	network->arc = NULL;
	mr_certify(solver->run, MR_NONE, MR_NONE, network->bonus / MR_WEIGHT_SCALE);
	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		int side = mr_node_side(network, v);

		CHECK_FOR_INTERRUPTS();
		mr_fixed_subtract(grid->limbs, price, network->threshold[side][1],
						  mr_exact_price(&network->prices, v));
		mr_certify(solver->run, side == 0 ? v : MR_NONE, side == 0 ? MR_NONE : v,
				   mr_fixed_to_double(grid, price) / MR_WEIGHT_SCALE);
	}
}
