/*
 * branch_and_bound.c
 *	  Branch and bound for a maximum clique, after Rossi, Gleich and Gebremedhin
 *	  (PMC, 2015), with the bit sets of San Segundo and others (BBMC, 2011).
 *
 * Peeling orders the vertices so that each has few later neighbours.  A clique
 * is sought from its earliest vertex, in a bit matrix of those neighbours, and a
 * greedy colouring of the candidates bounds each branch.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/clique/search/branch_and_bound.h"

#define WORD_BITS 64
#define words_for(bits) (((bits) + WORD_BITS - 1) / WORD_BITS)

/* What a node of the tree, and fetching a candidate's arcs, cost beside their words and arcs. */
#define NODE_STEPS 4
#define FETCH_STEPS 16

/* With fewer later neighbours than this, a root is searched about as soon as it is coloured. */
#define FEWEST_WORTH_COLORING 32

/* A candidate, and the colours needed for it and those before it. */
typedef struct Branch
{
	uint16 vertex;
	uint16 colors;
} Branch;

struct MrBranching
{
	MrBudget *budget;
	MrClique *best;
	MrGraph later;
	const uint32 *order;
	uint32 *ceiling;	/* by root: the size that a clique from it might still reach */
	uint32 undescended; /* this many roots, at the start of the order */
	uint64
		*is_candidate; /* a bit for each vertex, which stays in the cache where local[] would not */
	uint32 *local;	   /* by vertex: its place among the candidates, if it is one */
	MrSteps steps;

	/* The neighbourhood being searched. */
	uint32 root;
	uint32 count;
	Size words;
	uint64 *candidates; /* sort keys that hold the vertices */
	uint64 *matrix;
	uint64 *sets; /* two for colouring, then one for each depth */
	uint16 *path;
	Branch *branches;
};

static MrGraph
keep_later_arcs(MrBudget *budget, const MrGraph *graph, const uint32 *order, uint32 *position)
{
	MrGraph later = {graph->vertex_count, mr_array(budget, uint32, graph->vertex_count + 1),
					 mr_array(budget, uint32, mr_arc_count(graph) / 2 + 1), NULL};
	uint32 kept = 0;

	for (uint32 i = 0; i < graph->vertex_count; i++)
		position[order[i]] = i;
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		later.first[v] = kept;
		mr_foreach_arc (arc, graph, v)
		{
			later.neighbor[kept] = graph->neighbor[arc];
			kept += position[graph->neighbor[arc]] > position[v];
		}
	}
	later.first[graph->vertex_count] = kept;
	return later;
}

/* Lists the vertices of "set" that need more than "enough" colours.  Returns how many. */
static uint32
color_greedily(MrBranching *search, const uint64 *set, int64 enough, Branch *branches, uint32 *size)
{
	Size words = search->words;
	uint64 *left = search->sets;
	uint64 *open = search->sets + words;
	uint32 count = 0;
	Size start = 0;

	memcpy(left, set, words * sizeof(uint64));
	*size = 0;
	for (uint16 color = 1;; color++)
	{
		while (start < words && left[start] == 0)
			start++;
		if (start == words)
			break;
		memcpy(open, left, words * sizeof(uint64));
		for (Size word = start; word < words; word++)
		{
			while (open[word] != 0)
			{
				uint32 v = (uint32) (word * WORD_BITS) + pg_rightmost_one_pos64(open[word]);

				mr_clear_bit(left, v);
				mr_clear_bit(open, v);
				for (Size i = word; i < words; i++)
					open[i] &= ~search->matrix[v * words + i];
				if (color > enough)
					branches[count++] = (Branch){(uint16) v, color};
				++*size;
			}
		}
	}
	return count;
}

/* The root, the path, and all of "set". */
static void
record_clique(MrBranching *search, uint32 depth, const uint64 *set)
{
	MrClique *best = search->best;

	best->size = 0;
	best->members[best->size++] = search->root;
	for (uint32 i = 0; i < depth; i++)
		best->members[best->size++] = (uint32) search->candidates[search->path[i]];
	for (uint32 v = 0; v < search->count; v++)
	{
		if (mr_has_bit(set, v))
			best->members[best->size++] = (uint32) search->candidates[v];
	}
}

/* Returns the largest size that the part left unsearched might hold: 0 if there is none. */
static uint32
branch(MrBranching *search, uint32 depth, Branch *branches)
{
	Size words = search->words;
	uint64 *set = search->sets + (2 + depth) * words;
	uint32 size;
	uint32 count =
		color_greedily(search, set, (int64) search->best->size - depth - 1, branches, &size);

	check_stack_depth();
	(void) mr_spend(&search->steps, NODE_STEPS + size * (int64) (2 + words / 2));
	if ((count > 0 ? branches[count - 1].colors : 0) == size)
	{
		/* A colour each: the candidates are a clique. */
		if (1 + depth + size > search->best->size)
			record_clique(search, depth, set);
		return 0;
	}
	for (uint32 i = count; i-- > 0 && 1 + depth + branches[i].colors > search->best->size;)
	{
		uint16 v = branches[i].vertex;

		/* The first descent always ends, so that even a short search finds something. */
		if (search->steps.left <= 0 && i + 1 < count)
			return 1 + depth + branches[i].colors;
		for (Size word = 0; word < words; word++)
			set[words + word] = set[word] & search->matrix[v * words + word];
		search->path[depth] = v;
		if (branch(search, depth + 1, branches + count) > 0)
			return 1 + depth + branches[i].colors;
		mr_clear_bit(set, v);
	}
	return 0;
}

/* Counts each candidate's neighbours into its key, or else fills the matrix.  Returns the edges. */
static int64
visit_edges(MrBranching *search, bool fills_matrix)
{
	const MrGraph *later = &search->later;
	int64 edges = 0;

	for (uint32 i = 0; i < search->count; i++)
	{
		search->local[(uint32) search->candidates[i]] = i;
		mr_set_bit(search->is_candidate, (uint32) search->candidates[i]);
	}
	for (uint32 i = 0; i < search->count; i++)
	{
		(void) mr_spend(&search->steps,
						FETCH_STEPS + mr_degree(later, (uint32) search->candidates[i]));
		mr_foreach_arc (arc, later, (uint32) search->candidates[i])
		{
			uint32 j = later->neighbor[arc];

			if (likely(!mr_has_bit(search->is_candidate, j)))
				continue;
			j = search->local[j];
			edges++;
			if (fills_matrix)
			{
				mr_set_bit(search->matrix + i * search->words, j);
				mr_set_bit(search->matrix + j * search->words, i);
				continue;
			}
			search->candidates[i] -= mr_sort_key(1, 0);
			search->candidates[j] -= mr_sort_key(1, 0);
		}
	}
	for (uint32 i = 0; i < search->count; i++)
		mr_clear_bit(search->is_candidate, (uint32) search->candidates[i]);
	return edges;
}

/* Leaves them by falling degree, without those of too low a degree.  False if too few are left. */
static bool
choose_candidates(MrBranching *search)
{
	const MrGraph *later = &search->later;
	int64 best = search->best->size;

	search->count = 0;
	mr_foreach_arc (arc, later, search->root)
		mr_prefetch(&later->first[later->neighbor[arc]]);
	mr_foreach_arc (arc, later, search->root)
	{
		mr_prefetch(&later->neighbor[later->first[later->neighbor[arc]]]);
		search->candidates[search->count++] = mr_sort_key(PG_UINT32_MAX, later->neighbor[arc]);
	}
	if (visit_edges(search, false) < best * (best - 1) / 2)
		return false;
	mr_sort(search->budget, search->candidates, NULL, search->count);
	while (search->count > 0 &&
		   PG_UINT32_MAX - (int64) (search->candidates[search->count - 1] >> 32) < best - 1)
		search->count--;
	return search->count >= best;
}

static uint32
search_from(MrBranching *search, uint32 root)
{
	uint64 *all;

	search->root = root;
	if (mr_degree(&search->later, root) < search->best->size || !choose_candidates(search))
		return 0;
	search->words = words_for(search->count);
	memset(search->matrix, 0, search->count * search->words * sizeof(uint64));
	(void) visit_edges(search, true);
	all = search->sets + 2 * search->words;
	memset(all, 0, search->words * sizeof(uint64));
	for (uint32 v = 0; v < search->count; v++)
		mr_set_bit(all, v);
	return branch(search, 0, search->branches);
}

static void
search_root(MrBranching *search, uint32 root, int64 allowed, MrSteps *steps)
{
	uint32 reach;

	if (search->ceiling[root] <= search->best->size)
		return;
	search->steps.left = allowed;
	reach = search_from(search, root);
	search->ceiling[root] = Min(search->ceiling[root], reach);
	steps->left -= allowed - search->steps.left;
}

static uint32
highest_ceiling(const MrBranching *search)
{
	uint32 bound = search->best->size;

	for (uint32 v = 0; v < search->later.vertex_count; v++)
		bound = Max(bound, search->ceiling[v]);
	return bound;
}

uint32
mr_descend_from_roots(MrBranching *search, MrSteps *steps)
{
	while (search->undescended > 0 && steps->left > 0)
		search_root(search, search->order[--search->undescended], 0, steps);
	return highest_ceiling(search);
}

uint32
mr_exhaust_roots(MrBranching *search, MrSteps *steps)
{
	for (uint32 i = search->later.vertex_count; i-- > 0 && steps->left > 0;)
		search_root(search, search->order[i], steps->left, steps);
	return highest_ceiling(search);
}

/* Colours greedily, latest first.  A clique has each colour beside its root at most once. */
static void
lower_ceilings_by_colors(MrBranching *search, Size most_later)
{
	const MrGraph *later = &search->later;
	uint32 *color = search->local;
	uint32 *seen_by = mr_array0(search->budget, uint32, most_later + 1);

	for (uint32 turn = later->vertex_count; turn > 0; turn--)
	{
		uint32 v = search->order[turn - 1];

		CHECK_FOR_INTERRUPTS();
		search->ceiling[v] = 1;
		mr_foreach_arc (arc, later, v)
		{
			search->ceiling[v] += seen_by[color[later->neighbor[arc]]] != turn;
			seen_by[color[later->neighbor[arc]]] = turn;
		}
		for (color[v] = 0; seen_by[color[v]] == turn;)
			color[v]++;
	}
	mr_free(seen_by);
}

MrBranching *
mr_branching_create(MrBudget *budget, const MrGraph *graph, const uint32 *order, MrClique *best)
{
	uint32 count = graph->vertex_count;
	MrBranching *search = mr_array(budget, MrBranching, 1);
	uint32 *local = mr_array(budget, uint32, count);
	MrGraph later = keep_later_arcs(budget, graph, order, local);
	Size most;

	*search = (MrBranching){.budget = budget,
							.best = best,
							.later = later,
							.order = order,
							.ceiling = mr_array(budget, uint32, count),
							.undescended = count,
							.is_candidate = mr_array0(budget, uint64, words_for(count)),
							.local = local};
	for (uint32 v = 0; v < count; v++)
		search->ceiling[v] = mr_degree(&later, v) + 1;

	/* A vertex has no more later neighbours than the root of twice the edges. */
	most = mr_max_degree(&search->later);
	if (most >= FEWEST_WORTH_COLORING)
		lower_ceilings_by_colors(search, most);
	search->candidates = mr_array(budget, uint64, most);
	search->matrix = mr_array(budget, uint64, most * words_for(most));
	search->sets = mr_array(budget, uint64, (most + 3) * words_for(most));
	search->path = mr_array(budget, uint16, most);
	search->branches = mr_array(budget, Branch, most * (most + 1) / 2);
	return search;
}

void
mr_branching_free(MrBranching *search)
{
	mr_free(search->branches);
	mr_free(search->path);
	mr_free(search->sets);
	mr_free(search->matrix);
	mr_free(search->candidates);
	mr_graph_free(&search->later);
	mr_free(search->local);
	mr_free(search->is_candidate);
	mr_free(search->ceiling);
	mr_free(search);
}
