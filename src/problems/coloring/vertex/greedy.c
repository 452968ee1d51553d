/*
 * greedy.c
 *	  DSATUR (Brelaz, 1979) and iterated greedy (Culberson and Luo, 1996).
 *
 * Both read one vertex's neighbours at a time, so they work as well when those
 * are on a tape.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "core/compat.h"
#include "core/sort.h"
#include "problems/coloring/vertex/greedy.h"

/* What fetching one vertex's neighbours counts as. */
#define TAPE_READ_STEPS 512
#define MEMORY_READ_STEPS 80

/* Enough for 2^64 places. */
#define MAX_TIERS 11

/* A queue of numbered places: a bit for each, under tiers with a bit for each word below. */
typedef struct BitQueue
{
	uint64 *tier[MAX_TIERS];
	int top;
} BitQueue;

typedef struct Vertex
{
	uint32 rank;						/* by falling degree */
	uint32 saturation;					/* the bits in seen[] */
	uint64 seen[FLEXIBLE_ARRAY_MEMBER]; /* a bit for each colour beside it, wrapping round */
} Vertex;

typedef struct Dsatur
{
	MrNeighbors *neighbors;
	char *vertices;
	Size words; /* of seen[] */
	uint32 *by_rank;
	int rank_bits;
	uint32 most_saturation;
	BitQueue queue; /* by falling saturation, then by rank */
} Dsatur;

/* For each vertex: the new colour, the palette, by_rank, a Vertex; or before that its sort. */
#define DSATUR_BYTES ((int64) (3 * sizeof(uint32) + sizeof(Vertex)))

/* For each word of seen[], 64 levels of the queue, whose length is rounded up to a power of two. */
#define DSATUR_WORD_BYTES ((int64) (3 * sizeof(uint64) + 1))

/* For each vertex: the palette, and a sort key with its spare copy. */
#define RECOLORING_BYTES ((int64) (sizeof(uint32) + 2 * sizeof(uint64)))

static int64
steps_of_pass(const MrNeighbors *neighbors)
{
	return neighbors->arc_count +
		   neighbors->vertex_count *
			   (int64) (neighbors->tape ? TAPE_READ_STEPS : MEMORY_READ_STEPS);
}

static BitQueue
create_queue(MrBudget *budget, uint64 places)
{
	BitQueue queue = {.top = -1};

	do
	{
		places = (places + 63) / 64;
		queue.tier[++queue.top] = mr_array0(budget, uint64, places);
	} while (places > 1);
	return queue;
}

static inline void
enqueue(BitQueue *queue, uint64 place)
{
	for (int tier = 0; tier <= queue->top; tier++, place /= 64)
	{
		uint64 old = queue->tier[tier][place / 64];

		queue->tier[tier][place / 64] = old | UINT64CONST(1) << (place % 64);
		if (tier > 0 && old != 0)
			break;
	}
}

/* The tiers above find out only when first_in_queue comes by. */
static inline void
dequeue(BitQueue *queue, int tier, uint64 place)
{
	queue->tier[tier][place / 64] &= ~(UINT64CONST(1) << (place % 64));
}

/* It must not be empty. */
static inline uint64
first_in_queue(BitQueue *queue)
{
	uint64 place = 0;

	for (int tier = queue->top; tier >= 0;)
	{
		uint64 bits = queue->tier[tier][place];

		if (bits != 0)
		{
			place = place * 64 + pg_rightmost_one_pos64(bits);
			tier--;
			continue;
		}
		dequeue(queue, ++tier, place);
		place /= 64;
	}
	return place;
}

static inline Vertex *
vertex_at(const Dsatur *state, uint32 vertex)
{
	return (Vertex *) (state->vertices + vertex * (sizeof(Vertex) + state->words * sizeof(uint64)));
}

static inline uint64
place_of(const Dsatur *state, const Vertex *vertex)
{
	return (uint64) (state->most_saturation - vertex->saturation) << state->rank_bits |
		   vertex->rank;
}

static inline uint32
first_vertex(Dsatur *state)
{
	return state->by_rank[first_in_queue(&state->queue) & ((1U << state->rank_bits) - 1)];
}

static uint32 *
rank_by_degree(MrBudget *budget, const MrNeighbors *neighbors, MrRandom *noise)
{
	uint32 count = neighbors->vertex_count;
	uint32 *by_rank = mr_array(budget, uint32, count);
	uint64 *keys = mr_array(budget, uint64, count);

	for (uint32 v = 0; v < count; v++)
	{
		uint32 degree = mr_neighbor_count(neighbors, v);

		keys[v] = mr_sort_key(~(degree + (noise ? mr_random_below(noise, 2 + degree / 4) : 0)), v);
	}
	mr_sort(budget, keys, NULL, count);
	for (uint32 rank = 0; rank < count; rank++)
		by_rank[rank] = (uint32) keys[rank];
	mr_free(keys);
	return by_rank;
}

static Dsatur
prepare_dsatur(MrBudget *budget, MrNeighbors *neighbors, Size words, MrRandom *noise)
{
	uint32 count = neighbors->vertex_count;
	Dsatur state = {.neighbors = neighbors,
					.words = words,
					.by_rank = rank_by_degree(budget, neighbors, noise),
					.rank_bits = (int) pg_ceil_log2_32(count),
					.most_saturation = (uint32) Min(words * 64, neighbors->max_degree)};

	state.vertices = mr_alloc0(budget, count * (sizeof(Vertex) + words * sizeof(uint64)));
	state.queue = create_queue(budget, (uint64) (state.most_saturation + 1) << state.rank_bits);
	for (uint32 rank = 0; rank < count; rank++)
	{
		CHECK_FOR_INTERRUPTS();
		vertex_at(&state, state.by_rank[rank])->rank = rank;
		enqueue(&state.queue, (uint64) state.most_saturation << state.rank_bits | rank);
	}
	return state;
}

/* 0 if every bit is set. */
static inline uint32
lowest_unseen(const Dsatur *state, const Vertex *vertex)
{
	for (Size word = 0; word < state->words; word++)
	{
		if (~vertex->seen[word] != 0)
			return (uint32) word * 64 + pg_rightmost_one_pos64(~vertex->seen[word]) + 1;
	}
	return 0;
}

static inline void
saturate(Dsatur *state, const uint32 *list, uint32 count, uint32 color, uint32 urgent)
{
	Size word = (color - 1) / 64 % state->words;
	uint64 bit = UINT64CONST(1) << ((color - 1) % 64);

	for (uint32 i = 0; i < count; i++)
	{
		Vertex *vertex = vertex_at(state, list[i]);

		if (vertex->seen[word] & bit)
			continue;
		vertex->seen[word] |= bit;
		dequeue(&state->queue, 0, place_of(state, vertex));
		vertex->saturation++;
		enqueue(&state->queue, place_of(state, vertex));
		if (vertex->saturation >= urgent)
		{
			mr_prefetch(&state->by_rank[vertex->rank]);
			mr_prefetch(&state->neighbors->first[list[i]]);
		}
	}
}

/* Its first vertices are a clique for as long as each needs a new colour; returns how many. */
static uint32
dsatur(MrBudget *budget, MrNeighbors *neighbors, Size words, MrRandom *noise, MrColoring *coloring)
{
	Dsatur state = prepare_dsatur(budget, neighbors, words, noise);
	MrPalette palette = mr_palette_create(budget, neighbors->vertex_count);
	uint32 clique = 0;

	for (uint32 done = 0; done < neighbors->vertex_count; done++)
	{
		uint32 v = first_vertex(&state);
		Vertex *vertex = vertex_at(&state, v);
		const uint32 *list = mr_neighbors_of(neighbors, v);
		uint32 degree = mr_neighbor_count(neighbors, v);
		uint32 color;

		CHECK_FOR_INTERRUPTS();
		for (uint32 i = 0; i < degree; i++)
			mr_prefetch(vertex_at(&state, list[i]));
		dequeue(&state.queue, 0, place_of(&state, vertex));
		if (neighbors->tape == NULL && done + 1 < neighbors->vertex_count)
		{
			uint32 likely_next = first_vertex(&state);

			mr_prefetch(vertex_at(&state, likely_next));
			mr_prefetch(neighbors->held + neighbors->first[likely_next]);
			mr_prefetch(neighbors->held + neighbors->first[likely_next + 1]);
		}
		color = coloring->count < words * 64
					? lowest_unseen(&state, vertex)
					: mr_first_fit(&palette, coloring->color, list, degree);
		coloring->color[v] = color;
		coloring->count = Max(coloring->count, color);
		clique += clique == done && color == done + 1;
		memset(vertex->seen, 0xff, words * sizeof(uint64));
		saturate(&state, list, degree, color, vertex->saturation);
	}
	for (int tier = 0; tier <= state.queue.top; tier++)
		mr_free(state.queue.tier[tier]);
	mr_free(state.by_rank);
	mr_free(state.vertices);
	mr_free(palette.seen_by);
	return clique;
}

/* Ties decide its result, so a small graph gets many tries. */
uint32
mr_try_dsatur(MrBudget *budget, MrNeighbors *neighbors, uint32 enough, MrSteps steps,
			  MrRandom *random, MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	int64 fitting = (mr_room(budget) / count - DSATUR_BYTES) / DSATUR_WORD_BYTES;
	uint32 clique = 0;

	for (int tries = 0; fitting > 0 && coloring->count > Max(enough, clique) &&
						(mr_spend(&steps, 2 * steps_of_pass(neighbors)) || tries == 0);
		 tries++)
	{
		MrColoring fresh = {mr_array0(budget, uint32, count), 0};
		Size words = Min(Min(coloring->count, neighbors->max_degree + 1) / 64 + 1, fitting);
		uint32 met = dsatur(budget, neighbors, words, tries > 0 ? random : NULL, &fresh);

		clique = Max(clique, met);
		mr_keep_better(coloring, fresh, count);
	}
	return clique;
}

/* Colouring greedily a class at a time never needs more colours, whatever the order of classes. */
static void
recolor_by_classes(MrBudget *budget, MrNeighbors *neighbors, MrRandom *random, MrColoring *coloring)
{
	uint32 count = neighbors->vertex_count;
	MrPalette palette = mr_palette_create(budget, count);
	uint64 *order = mr_array(budget, uint64, count);
	uint64 salt = mr_random(random);

	for (uint32 v = 0; v < count; v++)
	{
		uint32 color = coloring->color[v];

		order[v] =
			mr_sort_key(salt % 4 > 0 ? ~color : (uint32) ((color + (salt >> 32)) * (salt | 1)), v);
		coloring->color[v] = 0;
	}
	mr_sort(budget, order, NULL, count);
	coloring->count = 0;
	for (uint32 i = 0; i < count; i++)
	{
		uint32 v = (uint32) order[i];

		coloring->color[v] = mr_first_fit(&palette, coloring->color, mr_neighbors_of(neighbors, v),
										  mr_neighbor_count(neighbors, v));
		coloring->count = Max(coloring->count, coloring->color[v]);
	}
	mr_free(order);
	mr_free(palette.seen_by);
}

void
mr_iterate_greedily(MrBudget *budget, MrNeighbors *neighbors, uint32 enough, MrSteps steps,
					MrRandom *random, MrColoring *coloring)
{
	if (neighbors->vertex_count * RECOLORING_BYTES > mr_room(budget))
		return;
	while (coloring->count > enough && mr_spend(&steps, steps_of_pass(neighbors)))
		recolor_by_classes(budget, neighbors, random, coloring);
}
