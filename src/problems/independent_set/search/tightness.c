/*
 * tightness.c
 *	  Counts each vertex's neighbours in a set, 512 vertices at a time.
 *
 * The counts are bit-sliced: one row of bits holds the ones of every count, the
 * next the twos, and so on.  A move adds one row of the adjacency matrix to them and
 * subtracts another, with a carry that ripples through the rows.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "problems/independent_set/search/tightness.h"

/* Rows come in blocks of this many words, which the compiler can take as one vector. */
#define BLOCK 8

#define MAX_PLANES 32

/* Beside the matrix: the members, the outsiders, those by tightness, and the counts. */
#define OTHER_ROWS (2 + MR_LISTED_TIGHTNESS + MAX_PLANES)

static uint32
row_words(const MrGraph *graph)
{
	return (graph->vertex_count / (64 * BLOCK) + 1) * BLOCK;
}

int64
mr_tightness_bytes(const MrGraph *graph)
{
	int64 rows = (int64) graph->vertex_count + 1;

	return ((rows + OTHER_ROWS) * row_words(graph) + rows) * (int64) sizeof(uint64);
}

static inline void
flip(uint64 *row, uint32 vertex)
{
	row[vertex / 64] ^= (uint64) 1 << (vertex % 64);
}

MrTightness
mr_tightness_create(const MrSubgraph *subgraph, const uint32 *weight)
{
	const MrGraph *graph = &subgraph->graph;
	Size words = row_words(graph);
	MrTightness set = {.words = (uint32) words,
					   .nobody = graph->vertex_count,
					   .adjacency =
						   mr_array0(subgraph->budget, uint64, (graph->vertex_count + 1) * words),
					   .members = mr_array0(subgraph->budget, uint64, OTHER_ROWS * words),
					   .unlisted = mr_array(subgraph->budget, uint64, graph->vertex_count + 1)};

	set.outsiders = set.members + words;
	for (int i = 0; i < MR_LISTED_TIGHTNESS; i++)
		set.tight[i] = set.outsiders + (1 + i) * words;
	set.planes = set.outsiders + (1 + MR_LISTED_TIGHTNESS) * words;
	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		if (weight[v] == 0)
			continue;
		CHECK_FOR_INTERRUPTS();
		flip(set.outsiders, v);
		mr_foreach_arc (arc, graph, v)
			flip(set.adjacency + v * words, graph->neighbor[arc]);
	}
	mr_exchange(&set, set.nobody, set.nobody);
	return set;
}

void
mr_tightness_free(MrTightness *set)
{
	mr_free(set->unlisted);
	mr_free(set->members);
	mr_free(set->adjacency);
}

/* Where "down" is set the carry is a borrow. */
static pg_attribute_always_inline void
ripple(uint64 *restrict plane, uint64 *restrict carry, const uint64 *restrict down)
{
	for (int i = 0; i < BLOCK; i++)
	{
		uint64 digit = plane[i];

		plane[i] = digit ^ carry[i];
		carry[i] &= digit ^ down[i];
	}
}

static pg_attribute_always_inline void
keep_where(uint64 *restrict row, const uint64 *restrict among, const uint64 *restrict planes,
		   uint64 count)
{
	for (int i = 0; i < BLOCK; i++)
		row[i] =
			among[i] & (planes[i] ^ ((count & 1) - 1)) & (planes[BLOCK + i] ^ ((count >> 1) - 1));
}

/* Returns whether any outsider is free to join. */
MR_VECTORIZED static bool
recount(const MrTightness *set, const uint64 *up, const uint64 *down)
{
	Size plane_count = pg_leftmost_one_pos32(set->peak_size | 2) + 1;
	Size words = set->words;
	uint64 free_in_lane[BLOCK] = {0};
	uint64 any_free = 0;

	for (Size at = 0; at < words; at += BLOCK)
	{
		uint64 *planes = set->planes + at * MAX_PLANES;
		uint64 carry[BLOCK];
		uint64 loose[BLOCK];

		for (int i = 0; i < BLOCK; i++)
		{
			carry[i] = up[at + i] ^ down[at + i];
			loose[i] = set->outsiders[at + i];
		}
		ripple(planes, carry, down + at);
		ripple(planes + BLOCK, carry, down + at);
		for (Size plane = 2; plane < plane_count; plane++)
		{
			ripple(planes + plane * BLOCK, carry, down + at);
			for (int i = 0; i < BLOCK; i++)
				loose[i] &= ~planes[plane * BLOCK + i];
		}
		keep_where(set->tight[0] + at, loose, planes, 0);
		keep_where(set->tight[1] + at, loose, planes, 1);
		keep_where(set->tight[2] + at, loose, planes, 2);
		for (int i = 0; i < BLOCK; i++)
			free_in_lane[i] |= set->tight[0][at + i];
	}
	for (int i = 0; i < BLOCK; i++)
		any_free |= free_in_lane[i];
	return any_free != 0;
}

static inline void
change_side(MrTightness *set, uint32 vertex)
{
	if (vertex == set->nobody)
		return;
	flip(set->members, vertex);
	flip(set->outsiders, vertex);
}

void
mr_exchange(MrTightness *set, uint32 joining, uint32 leaving)
{
	change_side(set, joining);
	change_side(set, leaving);
	set->size += (joining != set->nobody) - (leaving != set->nobody);
	set->peak_size = Max(set->peak_size, set->size);
	set->has_free = recount(set, mr_neighbor_row(set, joining), mr_neighbor_row(set, leaving));
}

/* Which words have bits cannot be predicted, so they queue up, and again while they have more. */
uint32
mr_list_common(const MrTightness *set, const uint64 *one, const uint64 *other, uint32 *list)
{
	uint64 *unlisted = set->unlisted;
	uint32 words = set->words;
	Size count = 0;

	for (uint32 word = 0; word < words; word++)
	{
		uint64 bits = one[word] & other[word];

		list[count] = word * 64;
		unlisted[count] = bits;
		count += bits != 0;
	}
	for (Size i = 0; i < count; i++)
	{
		uint64 bits = unlisted[i];

		list[count] = list[i];
		unlisted[count] = bits & (bits - 1);
		count += (bits & (bits - 1)) != 0;
		list[i] += pg_rightmost_one_pos64(bits);
	}
	return (uint32) count;
}

MR_VECTORIZED static uint32
only_common(const uint64 *one, const uint64 *other, Size words)
{
	uint64 bit = 0;
	uint64 place = 0;

	for (Size word = 0; word < words; word++)
	{
		bit |= one[word] & other[word];
		place |= word & -(uint64) ((one[word] & other[word]) != 0);
	}
	return (uint32) place * 64 + pg_rightmost_one_pos64(bit);
}

uint32
mr_only_rival(const MrTightness *set, uint32 vertex)
{
	return only_common(mr_neighbor_row(set, vertex), set->members, set->words);
}
