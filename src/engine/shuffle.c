/*
 * shuffle.c
 *	  Scans that bring the rows to the backend's temporary files, regrouped.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/files/spill.h"
#include "core/graph/bit_matrix.h"
#include "engine/shuffle.h"

/* An odd number and its inverse modulo 2^64. */
#define SCRAMBLE UINT64CONST(0xbf58476d1ce4e5b9)
#define UNSCRAMBLE UINT64CONST(0x96de1b173f119089)

/* A result stays in memory if it takes one part in this many of the room.  Searches need the rest.
 */
#define RESULT_SHARE 3

/* Rows of one pair are scattered in runs this long: shorter ones mix better, but read slower. */
#define SCATTERED_RUN 64

/* No key is this: arcs and edges take at most 59 bits. */
#define NO_KEY PG_UINT64_MAX

typedef struct ArcShuffle
{
	const MrRewriting *rewriting;
	int vertex_bits;
	MrBitMatrix matrix; /* takes the arcs if it has words, and otherwise the spill does */
	MrSpill *spill;
	MrNeighbors neighbors;
	uint64 last_key;
} ArcShuffle;

typedef struct EdgeShuffle
{
	MrRun *run;
	bool keeps_repeats;
	int vertex_bits;
	MrSpill *spill;
	MrShuffledEdges edges;
	uint64 last_key;
	int64 repeats; /* of the last pair */
	bool has_long_run;
} EdgeShuffle;

typedef struct IdShuffle
{
	MrSpill *spill;
	int column;
	uint32 last_row;
	int64 row_count;
	uint64 last_key;
	int64 id_count;
} IdShuffle;

static void
deal_rows(MrRun *run, MrStage stage, MrBatchSink deal, void *shuffle)
{
	(void) mr_scan(run, &(MrScan){.stage = stage, .row_sink = deal, .row_sink_argument = shuffle});
}

static int
bits_of_vertex(const MrRun *run)
{
	return pg_leftmost_one_pos32((run->ids.count - 1) | 1) + 1;
}

static inline void
deal_arc(ArcShuffle *shuffle, uint32 from, uint32 to)
{
	if (shuffle->matrix.words)
		*mr_bit_matrix_word(&shuffle->matrix, from, to) |= mr_bit_matrix_bit(&shuffle->matrix, to);
	else
		mr_spill_add(shuffle->spill, (uint64) from << shuffle->vertex_bits | to);
}

static void
deal_arcs(void *argument, MrBatch *batch)
{
	ArcShuffle *shuffle = argument;

	if (shuffle->rewriting)
		shuffle->rewriting->rewrite(shuffle->rewriting->argument, batch);
	for (int i = 0; i < batch->count; i++)
	{
		deal_arc(shuffle, batch->vertex[0][i], batch->vertex[1][i]);
		deal_arc(shuffle, batch->vertex[1][i], batch->vertex[0][i]);
	}
}

static void
deal_clique(ArcShuffle *shuffle, const uint32 *members, uint32 size)
{
	for (uint32 i = 0; i < size; i++)
	{
		CHECK_FOR_INTERRUPTS();
		for (uint32 j = 0; j < size; j++)
		{
			if (j != i)
				deal_arc(shuffle, members[i], members[j]);
		}
	}
}

/* Leaves in first[v + 1] where the arcs of v end, if it has any. */
static void
store_arcs(void *argument, const uint64 *keys, int count)
{
	ArcShuffle *shuffle = argument;
	MrNeighbors *neighbors = &shuffle->neighbors;
	int bits = shuffle->vertex_bits;
	uint64 last_key = shuffle->last_key;
	int64 end = neighbors->arc_count;
	uint32 arcs[MR_SPILL_CHUNK];
	uint16 short_arcs[MR_SPILL_CHUNK];
	Size kept = 0;

	for (int i = 0; i < count; last_key = keys[i++])
	{
		short_arcs[kept] = (uint16) (arcs[kept] = (uint32) keys[i] & ((1U << bits) - 1));
		kept += keys[i] != last_key;
		neighbors->first[(keys[i] >> bits) + 1] = end + (int64) kept;
	}
	if (neighbors->tape == NULL)
		memcpy(neighbors->held + end, arcs, kept * sizeof(uint32));
	else if (mr_taped_arc_bytes(neighbors->vertex_count) == sizeof(uint16))
		mr_tape_write(neighbors->tape, short_arcs, kept * sizeof(uint16));
	else
		mr_tape_write(neighbors->tape, arcs, kept * sizeof(uint32));
	neighbors->arc_count += (int64) kept;
	shuffle->last_key = last_key;
}

static void
drain_matrix(ArcShuffle *shuffle)
{
	const MrBitMatrix *matrix = &shuffle->matrix;
	uint64 keys[MR_SPILL_CHUNK];
	int count = 0;

	for (uint64 v = 0; v < matrix->row_count; v++)
	{
		CHECK_FOR_INTERRUPTS();
		for (Size word = 0; word < matrix->row_words; word++)
		{
			for (uint64 bits = matrix->words[v * matrix->row_words + word]; bits; bits &= bits - 1)
				keys[count++] =
					v << shuffle->vertex_bits | (word * 64 + pg_rightmost_one_pos64(bits));
			if (count > MR_SPILL_CHUNK - 64)
			{
				store_arcs(shuffle, keys, count);
				count = 0;
			}
		}
	}
	store_arcs(shuffle, keys, count);
	mr_free(matrix->words);
}

/* The searches need the rest of the room: a share of it, or so much for each vertex. */
static bool
arcs_fit(const MrNeighbors *neighbors, int64 count, int64 room)
{
	int64 spare = room - MR_PAPER_FLOOR * (int64) neighbors->vertex_count;

	return count * (int64) sizeof(uint32) <= Max(room / RESULT_SHARE, spare * 2 / 3) &&
		   count <= MR_MAX_GRAPH_EDGES;
}

/* Too many arcs to search among are still read faster from a tape that never reaches its file. */
static void
make_room_for_arcs(MrBudget *budget, MrNeighbors *neighbors, int64 most_arcs)
{
	int64 bytes = most_arcs * (int64) mr_taped_arc_bytes(neighbors->vertex_count);
	int64 spare = mr_room(budget) - MR_PAPER_FLOOR * (int64) neighbors->vertex_count;

	if (arcs_fit(neighbors, most_arcs, mr_room(budget)))
		neighbors->held = mr_array(budget, uint32, most_arcs);
	else
		neighbors->tape = mr_tape_create(budget, bytes <= spare * 3 / 4 ? bytes : MR_TAPE_BUFFER);
}

/* Where the arcs end up follows from their number, however many rows repeated them. */
static void
settle_arcs(MrBudget *budget, MrNeighbors *neighbors, int64 room)
{
	int64 *first = neighbors->first;

	for (uint32 v = 0; v < neighbors->vertex_count; v++)
	{
		first[v + 1] = Max(first[v + 1], first[v]);
		neighbors->max_degree = Max(neighbors->max_degree, mr_neighbor_count(neighbors, v));
	}
	if (!arcs_fit(neighbors, neighbors->arc_count, room))
	{
		neighbors->held = mr_array(budget, uint32, neighbors->max_degree);
		return;
	}
	if (neighbors->tape && neighbors->arc_count * (int64) sizeof(uint32) > mr_room(budget))
		mr_tape_park(neighbors->tape);
	neighbors->held = mr_resize_array(budget, neighbors->held, uint32, neighbors->arc_count);
	if (neighbors->tape)
		mr_read_arcs(neighbors, 0, neighbors->arc_count, neighbors->held);
	mr_tape_free(neighbors->tape);
	neighbors->tape = NULL;
}

MrNeighbors
mr_shuffle_neighbors(MrRun *run, const MrRewriting *rewriting)
{
	int64 count = run->ids.count;
	int64 added = rewriting ? (int64) rewriting->clique_size * rewriting->clique_size : 0;
	int64 dealt = 2 * run->totals.edge_rows + added;
	ArcShuffle shuffle = {.rewriting = rewriting,
						  .vertex_bits = bits_of_vertex(run),
						  .matrix = mr_bit_matrix_shape(&run->ids),
						  .neighbors = {.vertex_count = run->ids.count,
										.first = mr_array0(run->budget, int64, count + 1)},
						  .last_key = NO_KEY};
	int64 room = mr_room(run->budget);
	int64 matrix_bytes = mr_bit_matrix_bytes(&shuffle.matrix);

	make_room_for_arcs(run->budget, &shuffle.neighbors, Min(dealt, count * count));
	if (matrix_bytes <= Min((dealt + count) * (int64) sizeof(uint64), mr_room(run->budget)))
		shuffle.matrix.words = mr_alloc0(run->budget, matrix_bytes);
	else
		shuffle.spill = mr_spill_create(run->budget, dealt, 0, (count << shuffle.vertex_bits) - 1);
	deal_rows(run, MR_ROUND, deal_arcs, &shuffle);
	if (rewriting)
		deal_clique(&shuffle, rewriting->clique, rewriting->clique_size);
	if (shuffle.spill)
		mr_spill_drain(shuffle.spill, store_arcs, &shuffle);
	else
		drain_matrix(&shuffle);
	settle_arcs(run->budget, &shuffle.neighbors, room);
	return shuffle.neighbors;
}

/* A bijection of the pairs of two "bits"-bit numbers.  The inverse multiplier undoes it. */
static inline uint64
scramble(uint64 pair, int bits, uint64 multiplier)
{
	uint64 mask = (UINT64CONST(1) << 2 * bits) - 1;

	pair = pair * multiplier & mask;
	return (pair ^ pair >> bits) * multiplier & mask;
}

/* A key has the direction in its lowest bit, so a pair's rows stay together. */
static void
deal_edges(void *argument, MrBatch *batch)
{
	EdgeShuffle *shuffle = argument;
	int bits = shuffle->vertex_bits;

	for (int i = 0; i < batch->count; i++)
	{
		uint64 source = batch->vertex[0][i];
		uint64 target = batch->vertex[1][i];
		uint64 pair = Min(source, target) << bits | Max(source, target);

		mr_spill_add(shuffle->spill, scramble(pair, bits, SCRAMBLE) << 1 | (source > target));
	}
}

/* Returns whether a row that repeats the last pair is an edge too. */
static bool
note_repeat(EdgeShuffle *shuffle, uint64 key)
{
	if (!shuffle->keeps_repeats)
	{
		shuffle->run->totals.repeated_rows += key == shuffle->last_key;
		return false;
	}
	shuffle->edges.has_parallel_edges = true;
	shuffle->has_long_run |= ++shuffle->repeats > SCATTERED_RUN;
	return true;
}

static void
store_edges(void *argument, const uint64 *keys, int count)
{
	EdgeShuffle *shuffle = argument;
	uint32 *degree = shuffle->run->vertices.degree;
	int bits = shuffle->vertex_bits;
	MrEdge edges[MR_SPILL_CHUNK];
	int kept = 0;

	for (int i = 0; i < count; shuffle->last_key = keys[i++])
	{
		uint64 pair = scramble(keys[i] >> 1, bits, UNSCRAMBLE);
		uint32 low = (uint32) (pair >> bits);
		uint32 high = (uint32) pair & ((1U << bits) - 1);

		if (likely(keys[i] >> 1 != shuffle->last_key >> 1))
			shuffle->repeats = 0;
		else if (!note_repeat(shuffle, keys[i]))
			continue;
		edges[kept++] = mr_edge(low, high) | (keys[i] & 1);
	}
	for (int i = 0; i < kept; i++)
	{
		degree[mr_low(edges[i])]++;
		degree[mr_high(edges[i])]++;
	}
	mr_tape_write(shuffle->edges.tape, edges, kept * sizeof(MrEdge));
	shuffle->edges.count += kept;
}

static MrTape *
tape_for_edges(MrBudget *budget, int64 count)
{
	int64 bytes = count * (int64) sizeof(MrEdge);

	return mr_tape_create(budget, bytes <= mr_room(budget) / RESULT_SHARE ? bytes : MR_TAPE_BUFFER);
}

/* Sorting left each pair's rows together.  Steps of the golden ratio spread them out evenly. */
static void
scatter_runs(MrBudget *budget, MrShuffledEdges *edges)
{
	MrTape *scattered = tape_for_edges(budget, edges->count);
	int bits = pg_leftmost_one_pos64(edges->count / SCATTERED_RUN) + 1;
	uint64 places = UINT64CONST(1) << bits;
	MrEdge run[SCATTERED_RUN];

	for (uint64 i = 0; i < places; i++)
	{
		uint64 place = i * (MR_GOLDEN >> (64 - bits) | 1) % places;
		int64 offset = (int64) (place * sizeof(run));

		if (offset < mr_tape_length(edges->tape))
		{
			int count = mr_tape_read_next(edges->tape, &offset, run, sizeof(MrEdge), SCATTERED_RUN);

			mr_tape_write(scattered, run, count * sizeof(MrEdge));
		}
	}
	mr_tape_free(edges->tape);
	edges->tape = scattered;
}

MrShuffledEdges
mr_shuffle_edges(MrRun *run, bool keeps_repeats)
{
	EdgeShuffle shuffle = {.run = run,
						   .keeps_repeats = keeps_repeats,
						   .vertex_bits = bits_of_vertex(run),
						   .edges = {tape_for_edges(run->budget, run->totals.edge_rows)},
						   .last_key = NO_KEY};

	shuffle.spill = mr_spill_create(run->budget, run->totals.edge_rows, 0,
									(UINT64CONST(2) << 2 * shuffle.vertex_bits) - 1);
	deal_rows(run, MR_ROUND, deal_edges, &shuffle);
	memset(run->vertices.degree, 0, run->ids.count * sizeof(uint32));
	mr_spill_drain(shuffle.spill, store_edges, &shuffle);
	if (shuffle.has_long_run)
		scatter_runs(run->budget, &shuffle.edges);
	return shuffle.edges;
}

static void
deal_row_ids(void *argument, MrBatch *batch)
{
	IdShuffle *shuffle = argument;

	for (int i = 0; i < batch->count; i++)
	{
		if (shuffle->row_count > 0 && batch->row_number[i] == shuffle->last_row)
			continue;
		mr_spill_add(shuffle->spill, batch->key[shuffle->column][i]);
		shuffle->last_row = batch->row_number[i];
		shuffle->row_count++;
	}
}

static void
count_ids(void *argument, const uint64 *keys, int count)
{
	IdShuffle *shuffle = argument;

	for (int i = 0; i < count; shuffle->last_key = keys[i++])
		shuffle->id_count += shuffle->id_count == 0 || keys[i] != shuffle->last_key;
}

bool
mr_count_unique_row_ids(MrRun *run, int column, int64 *count)
{
	IdShuffle shuffle = {.column = column};

	shuffle.spill = mr_spill_create(run->budget, run->totals.rows, 0, PG_UINT64_MAX);
	deal_rows(run, MR_SETUP, deal_row_ids, &shuffle);
	mr_spill_drain(shuffle.spill, count_ids, &shuffle);
	*count = shuffle.id_count;
	return shuffle.id_count == shuffle.row_count;
}
