/*
 * first_fit.c
 *	  Colours all edges from one palette, in whatever memory there is.
 *
 * First fit needs only a bit for each vertex and colour, and in random order it
 * comes within a few percent of Delta.  Where even the bits do not fit, it goes
 * through the palette a window at a time.  Edges that fit in memory are left to
 * Vizing's algorithm, unless first fit reaches Delta by itself.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "problems/coloring/edge/first_fit.h"

/* Past this, finding a free bit costs more than Vizing's tables do. */
#define QUICK_WORDS 16

/* How many of a vertex's words are worth fetching ahead. */
#define PREFETCHED_WORDS 32

typedef struct Window
{
	uint64 *used; /* by vertex: a bit for each colour */
	Size words;
} Window;

/* From 1; 0 if the window has no colour for the edge. */
static inline uint32
take_first_free(const Window *window, MrEdge edge)
{
	uint64 *at_low = window->used + mr_low(edge) * window->words;
	uint64 *at_high = window->used + mr_high(edge) * window->words;

	for (Size word = 0; word < window->words; word++)
	{
		uint64 free_bits = ~(at_low[word] | at_high[word]);

		if (free_bits != 0)
		{
			at_low[word] |= free_bits & -free_bits;
			at_high[word] |= free_bits & -free_bits;
			return (uint32) (word * 64) + pg_rightmost_one_pos64(free_bits) + 1;
		}
	}
	return 0;
}

/* The search reads every word up to the colours now being given, which may be lines away. */
static pg_attribute_always_inline void
prefetch_bits(const Window *window, uint32 vertex, Size words_in_use)
{
	const uint64 *bits = window->used + vertex * window->words;

	for (Size word = 0; word < words_in_use; word += MR_CACHE_LINE / sizeof(uint64))
		mr_prefetch(bits + word);
	mr_prefetch(bits + words_in_use - 1);
}

/* Returns the edges that it could not colour, on a new tape. */
static MrEdgeRun
color_in_window(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count, Size words,
				MrEdgeColoring *coloring)
{
	Window window = {mr_array0(budget, uint64, vertex_count * words), words};
	MrEdgeRun left = {mr_tape_create(budget, MR_TAPE_BUFFER), 0, 0};
	uint32 colors_before = coloring->count;
	MrEdge chunk[MR_EDGE_CHUNK];

	for (int count; (count = mr_next_edges(&edges, chunk)) > 0;)
	{
		Size in_use = Min((coloring->count - colors_before) / 64 + 1, Min(words, PREFETCHED_WORDS));

		for (int i = 0; i < count; i++)
		{
			MrColoredEdge colored = {mr_source(chunk[i]), mr_target(chunk[i]),
									 colors_before + take_first_free(&window, chunk[i])};

			if (i + 16 < count)
			{
				prefetch_bits(&window, mr_low(chunk[i + 16]), in_use);
				prefetch_bits(&window, mr_high(chunk[i + 16]), in_use);
			}
			coloring->count = Max(coloring->count, colored.color);
			if (colored.color > colors_before)
				mr_tape_write(coloring->tape, &colored, sizeof(colored));
			else
				mr_tape_write(left.tape, &chunk[i], sizeof(MrEdge));
		}
	}
	mr_free(window.used);
	left.end = mr_tape_length(left.tape) / (int64) sizeof(MrEdge);
	return left;
}

static bool
fits_in_memory(const MrBudget *budget, MrEdgeRun edges, uint32 vertex_count)
{
	return (edges.end - edges.start) * MR_VIZING_EDGE_BYTES +
			   (int64) vertex_count * MR_VIZING_VERTEX_BYTES <=
		   mr_room(budget);
}

static void
color_by_windows(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count, Size words,
				 MrEdgeColoring *coloring)
{
	MrEdgeRun left = color_in_window(budget, edges, vertex_count, words, coloring);

	while (left.end > 0 && !fits_in_memory(budget, left, vertex_count))
	{
		MrEdgeRun fewer = color_in_window(budget, left, vertex_count, words, coloring);

		mr_tape_free(left.tape);
		left = fewer;
	}
	if (left.end > 0)
		mr_color_by_vizing(budget, left, vertex_count, coloring);
	mr_tape_free(left.tape);
}

MrEdgeColoring
mr_edge_coloring_create(MrBudget *budget, MrEdgeRun edges)
{
	int64 bytes = (edges.end - edges.start) * (int64) sizeof(MrColoredEdge);

	return (MrEdgeColoring){
		mr_tape_create(budget, bytes <= mr_room(budget) / 8 ? bytes : MR_TAPE_BUFFER), 0};
}

MrEdgeColoring
mr_color_edges_together(MrBudget *budget, MrEdgeRun edges, uint32 vertex_count, uint32 max_degree)
{
	MrEdgeColoring coloring = mr_edge_coloring_create(budget, edges);
	bool fits = fits_in_memory(budget, edges, vertex_count);
	Size words =
		Max(Min((max_degree + max_degree / 8) / 64 + 1, mr_room(budget) / vertex_count / 8), 1);

	if (!fits || words <= QUICK_WORDS)
	{
		color_by_windows(budget, edges, vertex_count, words, &coloring);
		if (!fits || coloring.count == max_degree)
			return coloring;
		mr_tape_free(coloring.tape);
		coloring = mr_edge_coloring_create(budget, edges);
	}
	mr_color_by_vizing(budget, edges, vertex_count, &coloring);
	return coloring;
}
