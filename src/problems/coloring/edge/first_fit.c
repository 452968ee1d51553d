/*
 * first_fit.c
 *	  Colours edges from a tape, in whatever memory there is.
 *
 * First fit needs only a bit for each vertex and colour, and in random order it
 * comes within a few percent of Delta.  Where even the bits are too many, it goes
 * through the palette a window at a time, and leaves the last edges to Vizing's
 * algorithm.  A window is offered only a slice of the edges, enough to fill it at
 * the busiest vertices, so a sweep reads each edge once and about halves Delta.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "problems/coloring/edge/first_fit.h"
#include "problems/coloring/edge/vizing.h"

/* Each window wastes a few colours, but an edge's search for a free bit grows with its width. */
#define WIDEST_WINDOW 128
#define SLICED_WINDOW 16

/* A slice has this many edges of the busiest vertex for each colour.  Fewer would leave gaps. */
#define OFFERS_PER_COLOR 2

/* How many of a vertex's words are worth fetching, and how many edges ahead. */
#define PREFETCHED_WORDS 32
#define LOOK_AHEAD 24

typedef struct Window
{
	uint64 *used; /* by vertex: a bit for each colour */
	Size words;
	uint32 colors_before;
	uint32 colors; /* of its own, in use */
	MrColorSink sink;
	void *argument;
	MrTape *rejects; /* or NULL, and then the first one ends the pass */
} Window;

/* From 1; 0 if the window has no colour for the edge. */
static inline uint32
take_first_free(uint64 *used, Size words, MrEdge edge)
{
	uint64 *at_low = used + mr_low(edge) * words;
	uint64 *at_high = used + mr_high(edge) * words;

	for (Size word = 0; word < words; word++)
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
prefetch_bits(const uint64 *bits, Size words_in_use)
{
	for (Size word = 0; word + 1 < words_in_use; word += MR_CACHE_LINE / sizeof(uint64))
		mr_prefetch(bits + word);
	mr_prefetch(bits + words_in_use - 1);
}

static bool
color_chunk(Window *window, const MrEdge *chunk, int count)
{
	uint64 *used = window->used;
	Size words = window->words;
	uint32 colors = window->colors;
	Size in_use = Min(colors / 64 + 1, Min(words, PREFETCHED_WORDS));
	MrColoredEdge colored[MR_EDGE_CHUNK];
	int kept = 0;

	for (int i = 0; i < count; i++)
	{
		uint32 color;

		if (i + LOOK_AHEAD < count)
		{
			prefetch_bits(used + mr_low(chunk[i + LOOK_AHEAD]) * words, in_use);
			prefetch_bits(used + mr_high(chunk[i + LOOK_AHEAD]) * words, in_use);
		}
		color = take_first_free(used, words, chunk[i]);
		colors = Max(colors, color);
		if (likely(color > 0))
		{
			/* Either direction is as likely, so a branch would be mispredicted. */
			uint32 swap = (mr_low(chunk[i]) ^ mr_high(chunk[i])) & -(uint32) (chunk[i] & 1);

			colored[kept++] = (MrColoredEdge){mr_low(chunk[i]) ^ swap, mr_high(chunk[i]) ^ swap,
											  window->colors_before + color};
		}
		else if (window->rejects)
			mr_tape_write(window->rejects, &chunk[i], sizeof(MrEdge));
		else
			return false;
	}
	window->colors = colors;
	if (window->sink)
		window->sink(window->argument, colored, kept);
	return true;
}

static bool
color_in_window(Window *window, MrEdgeRun edges)
{
	MrEdge chunk[MR_EDGE_CHUNK];

	for (int count; (count = mr_next_edges(&edges, chunk)) > 0;)
	{
		if (!color_chunk(window, chunk, count))
			return false;
	}
	return true;
}

/* A short slice touches few vertices, and must not pay for all. */
static void
clear_window(Window *window, MrEdgeRun slice)
{
	Size bytes = window->words * sizeof(uint64);
	MrEdge chunk[MR_EDGE_CHUNK];

	window->colors_before += window->colors;
	window->colors = 0;
	if (mr_edge_count(&slice) > slice.vertex_count / 4)
	{
		memset(window->used, 0, slice.vertex_count * bytes);
		return;
	}
	for (int count; (count = mr_next_edges(&slice, chunk)) > 0;)
	{
		for (int i = 0; i < count; i++)
		{
			memset(window->used + mr_low(chunk[i]) * window->words, 0, bytes);
			memset(window->used + mr_high(chunk[i]) * window->words, 0, bytes);
		}
	}
}

static Size
words_wanted(const MrEdgeRun *edges)
{
	return ((Size) edges->fewest_colors + edges->fewest_colors / 8) / 64 + 1;
}

static Size
words_that_fit(const MrBudget *budget, const MrEdgeRun *edges)
{
	return Max(Min(mr_room(budget) / sizeof(uint64) / edges->vertex_count, WIDEST_WINDOW), 1);
}

Size
mr_first_fit_words(const MrBudget *budget, const MrEdgeRun *edges)
{
	return words_wanted(edges) <= words_that_fit(budget, edges) ? words_wanted(edges) : 0;
}

uint32
mr_first_fit_pass(MrBudget *budget, MrEdgeRun edges, Size words, MrColorSink sink, void *argument)
{
	Window window = {.used = mr_array0(budget, uint64, edges.vertex_count * words),
					 .words = words,
					 .sink = sink,
					 .argument = argument};
	bool is_complete = color_in_window(&window, edges);

	mr_free(window.used);
	return is_complete ? window.colors : 0;
}

static void
write_to_tape(void *argument, const MrColoredEdge *edges, int count)
{
	mr_tape_write(argument, edges, count * sizeof(MrColoredEdge));
}

/* Returns the edges that it could not colour, on a new tape. */
static MrEdgeRun
sweep(MrBudget *budget, MrEdgeRun edges, MrEdgeColoring *coloring)
{
	Window window = {.colors_before = coloring->count,
					 .sink = write_to_tape,
					 .argument = coloring->tape,
					 .rejects = mr_tape_create(budget, MR_TAPE_BUFFER)};
	int64 slices = 1;

	window.words = Min(words_wanted(&edges), words_that_fit(budget, &edges));
	if (edges.max_degree > window.words * 64 * OFFERS_PER_COLOR)
	{
		window.words = Min(window.words, SLICED_WINDOW);
		slices = (int64) (edges.max_degree / Max(window.words * 64 * OFFERS_PER_COLOR, 1));
	}
	window.used = mr_array0(budget, uint64, edges.vertex_count * window.words);
	for (int64 i = 0; i < slices; i++)
	{
		if (i > 0)
			clear_window(&window, mr_part_of(edges, i - 1, slices));
		(void) color_in_window(&window, mr_part_of(edges, i, slices));
	}
	mr_free(window.used);
	coloring->count = window.colors_before + window.colors;
	edges.tape = window.rejects;
	edges.start = 0;
	edges.end = mr_tape_length(edges.tape) / (int64) sizeof(MrEdge);
	mr_count_degrees(&edges);
	return edges;
}

MrEdgeColoring
mr_color_by_windows(MrBudget *budget, MrEdgeRun edges)
{
	MrEdgeColoring coloring = mr_edge_coloring_create(budget, &edges);
	MrEdgeRun left = sweep(budget, edges, &coloring);

	while (left.end > 0 && !mr_vizing_fits(budget, &left))
	{
		MrEdgeRun fewer = sweep(budget, left, &coloring);

		mr_tape_free(left.tape);
		left = fewer;
	}
	if (left.end > 0)
		mr_add_by_vizing(budget, left, &coloring);
	mr_tape_free(left.tape);
	return coloring;
}
