/*
 * paths.c
 *	  Solves a kernel by shortest augmenting paths.
 *
 * Successive shortest paths with Dijkstra's search on reduced costs (Tomizawa 1971;
 * Edmonds and Karp 1972), one vertex at a time as in Jonker and Volgenant (1987).
 *
 * A search lowers the prices that it reaches on one side, and raises those on the other.
 * It leaves a falling vertex by edges that are not chosen, and a rising one by chosen edges.
 * It ends at the nearest vertex whose price comes to a threshold: a falling one then does
 * with one edge fewer, and a rising one takes one more.
 *
 * A search leaves a tree of tight edges that later ones would flood.  So now and then all
 * prices are moved as far as they can go, which turns the tight edges towards the ends:
 * the global update of Goldberg and Kennedy (1997).
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/compat.h"
#include "problems/matching/assignment/flow/paths.h"
#include "problems/matching/assignment/flow/repair.h"

/* Values of a node's "place" beside those in the heap. */
#define UNREACHED MR_NONE
#define SETTLED (MR_NONE - 1)

#define ARITY 4

/* Visits a vertex between updates of all prices.  Fewer keep searches short, but cost updates. */
#define VISITS_PER_UPDATE 2

typedef struct Label
{
	uint64 key; /* of the distance */
	uint32 vertex;
} Label;

typedef struct Search
{
	MrNetwork *network;
	int falling_side;
	MrLimb *distance; /* by vertex */
	Label *heap;
	uint32 heap_count;
	uint32 *settled; /* in order of distance */
	uint32 settled_count;
	int64 visits[2]; /* by falling side, since all its prices were last lowered */

	bool seeks_end;
	uint32 end;	   /* of the shortest path so far */
	MrFixed limit; /* its length */
} Search;

int64
mr_search_bytes(int limbs)
{
	return (int64) (limbs * sizeof(MrLimb) + sizeof(Label) + sizeof(uint32));
}

static void
begin_searches(Search *search, MrNetwork *network)
{
	uint32 count = mr_node_count(network);

	*search = (Search){
		.network = network,
		.distance = mr_array(network->budget, MrLimb, (Size) count * network->prices.grid.limbs),
		.heap = mr_array(network->budget, Label, count),
		.settled = mr_array(network->budget, uint32, count)};
	for (uint32 v = 0; v < count; v++)
		network->node[v].place = UNREACHED;
}

static void
end_searches(Search *search)
{
	mr_free(search->distance);
	mr_free(search->heap);
	mr_free(search->settled);
}

static inline MrLimb *
distance_of(const Search *search, int limbs, uint32 vertex)
{
	return search->distance + (Size) vertex * limbs;
}

static inline MrLimb *
price_of(const Search *search, int limbs, uint32 vertex)
{
	return search->network->prices.limb + (Size) vertex * limbs;
}

static inline bool
is_falling(const Search *search, uint32 vertex)
{
	return mr_node_side(search->network, vertex) == search->falling_side;
}

static inline bool
precedes(const Search *search, int limbs, Label one, Label other)
{
	if (likely(one.key != other.key))
		return one.key < other.key;
	return mr_fixed_less(limbs, distance_of(search, limbs, one.vertex),
						 distance_of(search, limbs, other.vertex));
}

static inline void
put(Search *search, uint32 at, Label label)
{
	search->heap[at] = label;
	search->network->node[label.vertex].place = at;
}

static pg_attribute_always_inline void
sift_up(Search *search, int limbs, uint32 at, Label label)
{
	for (; at > 0 && precedes(search, limbs, label, search->heap[(at - 1) / ARITY]);
		 at = (at - 1) / ARITY)
		put(search, at, search->heap[(at - 1) / ARITY]);
	put(search, at, label);
}

static pg_attribute_always_inline uint32
pop(Search *search, int limbs)
{
	const Label *heap = search->heap;
	uint32 nearest = heap[0].vertex;
	uint32 count = --search->heap_count;
	uint32 at = 0;

	while (at * ARITY + 1 < count)
	{
		uint32 first = at * ARITY + 1;
		uint32 end = Min(first + ARITY, count);

		for (uint32 child = first + 1; child < end; child++)
			first = precedes(search, limbs, heap[child], heap[first]) ? child : first;
		if (!precedes(search, limbs, heap[first], heap[count]))
			break;
		put(search, at, heap[first]);
		at = first;
	}
	put(search, at, heap[count]);
	return nearest;
}

static inline void
settle(Search *search, uint32 vertex)
{
	search->network->node[vertex].place = SETTLED;
	search->settled[search->settled_count++] = vertex;
}

/* How far a price can fall, or rise, before it is at the threshold of unit k.  False if for ever.
 */
static pg_attribute_always_inline bool
measure_leeway(const Search *search, int limbs, uint32 vertex, bool falls, uint32 k, MrLimb *leeway)
{
	const MrLimb *threshold = mr_threshold(search->network, vertex, k);
	const MrLimb *price = price_of(search, limbs, vertex);

	if (threshold == NULL && !falls)
		return false;
	if (threshold)
		mr_fixed_subtract(limbs, leeway, falls ? price : threshold, falls ? threshold : price);
	if (threshold == NULL || mr_fixed_is_negative(limbs, leeway))
		mr_fixed_clear(limbs, leeway);
	return true;
}

static pg_attribute_always_inline void
consider_ending(Search *search, int limbs, uint32 vertex, bool falls, uint32 k)
{
	MrFixed length;

	if (!measure_leeway(search, limbs, vertex, falls, k, length))
		return;
	mr_fixed_add(limbs, length, length, distance_of(search, limbs, vertex));
	if (mr_fixed_less(limbs, length, search->limit))
	{
		mr_fixed_copy(limbs, search->limit, length);
		search->end = vertex;
	}
}

/* A vertex no further than the one that reached it skips the heap, so ties go breadth first. */
static pg_attribute_always_inline void
reach(Search *search, int limbs, const MrArc *arc, bool falls, const MrLimb *distance,
	  const MrLimb *so_far)
{
	MrNode *node = &search->network->node[arc->head];
	MrLimb *known = distance_of(search, limbs, arc->head);

	if (node->place == SETTLED ||
		(node->place != UNREACHED && !mr_fixed_less(limbs, distance, known)))
		return;
	mr_fixed_copy(limbs, known, distance);
	node->parent = arc->twin;
	if (search->seeks_end)
		consider_ending(search, limbs, arc->head, falls, node->load + !falls);
	mr_prefetch(&search->network->arc[node->first]);
	if (node->place == UNREACHED && !mr_fixed_less(limbs, so_far, distance))
		settle(search, arc->head);
	else
		sift_up(search, limbs, node->place == UNREACHED ? search->heap_count++ : node->place,
				(Label){mr_fixed_key(limbs, distance), arc->head});
}

static pg_attribute_always_inline void
leave(Search *search, int limbs, uint32 vertex, bool falls)
{
	const MrNode *node = &search->network->node[vertex];
	const MrArc *arc = search->network->arc + node->first + (falls ? node->load : 0);
	const MrArc *end = search->network->arc + (falls ? node[1].first : node->first + node->load);
	const MrLimb *so_far = distance_of(search, limbs, vertex);
	int exponent = search->network->prices.grid.exponent;
	MrFixed base;
	MrFixed distance;

	if (falls)
		mr_fixed_add(limbs, base, so_far, price_of(search, limbs, vertex));
	else
		mr_fixed_subtract(limbs, base, so_far, price_of(search, limbs, vertex));
	for (; arc < end; arc++)
	{
		mr_fixed_from_double(limbs, exponent, distance, arc->gain);
		mr_fixed_subtract(limbs, distance, distance, price_of(search, limbs, arc->head));
		if (falls)
			mr_fixed_subtract(limbs, distance, base, distance);
		else
			mr_fixed_add(limbs, distance, base, distance);
		if (mr_fixed_less(limbs, distance, search->limit))
			reach(search, limbs, arc, !falls, distance, so_far);
	}
}

static pg_attribute_always_inline void
explore_with(Search *search, int limbs)
{
	for (uint32 next = 0;; next++)
	{
		uint32 vertex;

		CHECK_FOR_INTERRUPTS();
		if (next == search->settled_count && search->heap_count == 0)
			return;
		vertex = next < search->settled_count ? search->settled[next] : search->heap[0].vertex;
		if (!mr_fixed_less(limbs, distance_of(search, limbs, vertex), search->limit))
			return;
		if (next == search->settled_count)
			settle(search, pop(search, limbs));
		if (is_falling(search, vertex))
			leave(search, limbs, vertex, true);
		else
			leave(search, limbs, vertex, false);
	}
}

/* Settles every vertex that is nearer than the limit. */
static void
explore(Search *search)
{
	if (search->network->prices.grid.limbs == MR_MIN_LIMBS)
		explore_with(search, MR_MIN_LIMBS);
	else
		explore_with(search, search->network->prices.grid.limbs);
}

static void
start_search(Search *search, int falling_side, bool seeks_end)
{
	int limbs = search->network->prices.grid.limbs;

	search->falling_side = falling_side;
	search->seeks_end = seeks_end;
	search->settled_count = search->heap_count = 0;
	mr_fixed_clear(limbs, search->limit);
	search->limit[limbs - 1] = PG_INT64_MAX;
}

/* Moves each settled price by as much as its vertex is nearer than the limit. */
static void
move_prices(Search *search)
{
	int limbs = search->network->prices.grid.limbs;
	MrNode *node = search->network->node;
	MrFixed move;

	for (uint32 i = 0; i < search->settled_count; i++)
	{
		uint32 vertex = search->settled[i];
		MrLimb *price = price_of(search, limbs, vertex);

		mr_fixed_subtract(limbs, move, search->limit, distance_of(search, limbs, vertex));
		if (is_falling(search, vertex))
			mr_fixed_subtract(limbs, price, price, move);
		else
			mr_fixed_add(limbs, price, price, move);
		node[vertex].place = UNREACHED;
	}
	for (uint32 i = 0; i < search->heap_count; i++)
		node[search->heap[i].vertex].place = UNREACHED;
}

static void
flip_at_one_end(MrNetwork *network, uint32 vertex, uint32 arc)
{
	MrNode *node = &network->node[vertex];
	bool is_chosen = arc < node->first + node->load;

	mr_swap_arcs(network, arc, node->first + (is_chosen ? --node->load : node->load++));
}

/* Inside the path, a vertex's chosen arc and its other one trade places. */
static void
flip_path(MrNetwork *network, uint32 root, uint32 end)
{
	uint32 vertex = end;
	uint32 onward = MR_NONE;

	while (vertex != root)
	{
		uint32 parent = network->node[vertex].parent;
		MrArc back = network->arc[parent];

		if (vertex == end)
			flip_at_one_end(network, vertex, parent);
		else
			mr_swap_arcs(network, parent, onward);
		vertex = back.head;
		onward = back.twin;
	}
	if (end != root)
		flip_at_one_end(network, root, onward);
}

/* A price can move as far as a threshold is from it, so this searches back from them all. */
static void
lower_all_prices(Search *search, int side)
{
	MrNetwork *network = search->network;
	int limbs = network->prices.grid.limbs;

	start_search(search, 1 - side, false);
	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		MrNode *node = &network->node[v];
		MrLimb *leeway = distance_of(search, limbs, v);
		bool falls = mr_node_side(network, v) == side;

		CHECK_FOR_INTERRUPTS();
		node->parent = MR_NONE;
		if (node->maximum > 0 &&
			measure_leeway(search, limbs, v, falls, Max(node->load + !falls, 1), leeway))
			sift_up(search, limbs, search->heap_count++, (Label){mr_fixed_key(limbs, leeway), v});
	}
	explore(search);
	mr_fixed_clear(limbs, search->limit);
	move_prices(search);
	search->visits[side] = 0;
}

/* A falling root gains an edge and a rising one loses one, unless its own price gives way first. */
static void
augment(Search *search, uint32 root, bool falls)
{
	MrNetwork *network = search->network;
	int limbs = network->prices.grid.limbs;
	int side = mr_node_side(network, root) ^ !falls;

	start_search(search, side, true);
	mr_fixed_clear(limbs, distance_of(search, limbs, root));
	settle(search, root);
	consider_ending(search, limbs, root, falls, network->node[root].load + falls);
	explore(search);
	move_prices(search);
	flip_path(network, root, search->end);
	search->visits[side] += search->settled_count;
}

/* Lowering all prices may be enough to make the root's load right. */
static void
take_step(Search *search, uint32 root, bool falls)
{
	int side = mr_node_side(search->network, root) ^ !falls;

	if (search->visits[side] > VISITS_PER_UPDATE * (int64) mr_node_count(search->network))
		lower_all_prices(search, side);
	else
		augment(search, root, falls);
}

static bool
has_too_few_edges(const MrNetwork *network, uint32 vertex)
{
	const MrLimb *next = mr_threshold(network, vertex, network->node[vertex].load + 1);

	return next && mr_fixed_less(network->prices.grid.limbs, next,
								 mr_exact_price(&network->prices, vertex));
}

static bool
has_too_many_edges(const MrNetwork *network, uint32 vertex)
{
	uint32 load = network->node[vertex].load;
	const MrLimb *last = mr_threshold(network, vertex, load);

	return load > 0 &&
		   (last == NULL || mr_fixed_less(network->prices.grid.limbs,
										  mr_exact_price(&network->prices, vertex), last));
}

/* No search makes another vertex's load wrong, so one pass is enough. */
static void
correct_loads(Search *search, int side)
{
	const MrNetwork *network = search->network;

	for (uint32 v = network->side_start[side]; v < network->side_start[side + 1]; v++)
	{
		while (has_too_few_edges(network, v))
			take_step(search, v, true);
		while (has_too_many_edges(network, v))
			take_step(search, v, false);
	}
}

void
mr_solve_network(MrNetwork *network)
{
	Search search;

	mr_repair_edges(network);
	begin_searches(&search, network);
	correct_loads(&search, network->scarce_side);
	correct_loads(&search, 1 - network->scarce_side);
	end_searches(&search);
}

void
mr_take_extreme_prices(MrNetwork *network)
{
	Search search;

	begin_searches(&search, network);
	lower_all_prices(&search, network->scarce_side);
	end_searches(&search);
}
