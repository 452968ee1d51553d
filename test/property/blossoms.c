/*
 * blossoms.c
 *	  Graphs full of odd cycles, against a search of all their subsets of vertices.
 *
 * test/t/blossoms.t loads this into a server.  It reaches mrapprox only through SQL.
 * An input is one or more separate parts, each small enough to search.  A weight is a
 * whole number of light units or of heavy ones, so the two sums are compared exactly.
 */
#include "postgres.h"

#include <math.h>

#include "common/pg_prng.h"
#include "executor/spi.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/builtins.h"

PG_MODULE_MAGIC;
PG_FUNCTION_INFO_V1(draw_input);
PG_FUNCTION_INFO_V1(input_rows);
PG_FUNCTION_INFO_V1(input_limits);
PG_FUNCTION_INFO_V1(judge_call);

/* Vertex v of part p has the id p * PART_SIZE + v. */
#define PART_SIZE 20
#define MOST_PARTS 1000

/* Further parts repeat these, which saves searching them. */
#define DISTINCT_PARTS 40

typedef enum Shape
{
	EQUAL,
	FEW_VALUES,
	MANY_VALUES,
	PLANE,
	NESTED_TRIPLES,
	NEAR_SUMS,
	SHAPES,
} Shape;

/* Compared in this order.  A matching leaves the first two 0. */
typedef struct Worth
{
	int required; /* paired vertices that have a minimum */
	int pairs;
	int heavy;
	int light;
} Worth;

typedef struct Part
{
	int size;
	uint32 neighbors[PART_SIZE];
	uint32 required;
	uint32 barred;
	Worth worth[PART_SIZE][PART_SIZE];
} Part;

static struct
{
	bool is_pairing;
	int part_count;
	double light_unit;
	double heavy_unit; /* or 0 */
	Part part[MOST_PARTS];
} input;

static pg_prng_state prng;

/* The search's memory, by set of vertices. */
static Worth best_of_set[1 << PART_SIZE];
static uint32 searched_in[1 << PART_SIZE];
static uint32 search_number;

static int
below(int range)
{
	return (int) pg_prng_uint64_range(&prng, 0, range - 1);
}

static Worth
sum_of(Worth one, Worth other)
{
	return (Worth){one.required + other.required, one.pairs + other.pairs, one.heavy + other.heavy,
				   one.light + other.light};
}

static bool
is_better(Worth one, Worth other)
{
	if (one.required != other.required)
		return one.required > other.required;
	if (one.pairs != other.pairs)
		return one.pairs > other.pairs;
	return one.heavy != other.heavy ? one.heavy > other.heavy : one.light > other.light;
}

static double
weight_of(Worth worth)
{
	return worth.heavy * input.heavy_unit + worth.light * input.light_unit;
}

static int
draw_weight(Shape shape, int u, int v, const int *x, const int *y)
{
	switch (shape)
	{
		case EQUAL:
			return 1;
		case FEW_VALUES:
			return 1 + below(3);
		case MANY_VALUES:
			return 1 + below(1000);
		case PLANE:
			return 150 - (int) hypot(x[u] - x[v], y[u] - y[v]);
		case NESTED_TRIPLES:
			return 1 + 20 * (u / 9 == v / 9) + 20 * (u / 3 == v / 3) + below(12);
		default:
			return 1 + x[u] + x[v] + below(4);
	}
}

static void
draw_part(Part *part, int size, int percent, bool has_limits)
{
	Shape shape = (Shape) below(SHAPES);
	int shift = input.is_pairing ? below(3) * below(100) : 0;
	int x[PART_SIZE];
	int y[PART_SIZE];

	*part = (Part){.size = size};
	for (int v = 0; v < size; v++)
	{
		x[v] = below(100);
		y[v] = below(100);
		if (has_limits && below(8) == 0)
			part->barred |= 1U << v;
		else if (has_limits && below(2) == 0)
			part->required |= 1U << v;
		for (int u = 0; u < v; u++)
		{
			Worth worth = {(int) ((part->required >> u & 1) + (part->required >> v & 1)),
						   input.is_pairing};

			if (below(100) >= percent)
				continue;
			if (input.heavy_unit > 0 && below(3) == 0)
				worth.heavy = (1 + below(2)) * (below(2) ? 1 : -1);
			else
				worth.light = draw_weight(shape, u, v, x, y) - shift;
			part->neighbors[u] |= 1U << v;
			part->neighbors[v] |= 1U << u;
			part->worth[u][v] = part->worth[v][u] = worth;
		}
	}
}

/* Takes a seed, whether to pair up, and the number of parts.  Several parts are all but complete.
 */
Datum
draw_input(PG_FUNCTION_ARGS)
{
	bool is_single = PG_GETARG_INT32(2) == 1;
	bool has_limits;

	pg_prng_seed(&prng, PG_GETARG_INT32(0));
	input.is_pairing = PG_GETARG_BOOL(1);
	input.part_count = Min(PG_GETARG_INT32(2), MOST_PARTS);
	input.light_unit = ldexp(1, below(2) ? 0 : below(1850) - 1074);
	input.heavy_unit = 0;
	if (input.is_pairing && is_single && input.light_unit < 0x1p700 && below(3) == 0)
		input.heavy_unit = ldexp(1, 829 - below(2) * below(80));
	has_limits = input.is_pairing && below(2);
	for (int p = 0; p < input.part_count; p++)
	{
		if (is_single)
			draw_part(&input.part[p], 3 + below(15), 15 + below(86), has_limits);
		else if (p < DISTINCT_PARTS)
			draw_part(&input.part[p], PART_SIZE - below(2), 95, has_limits);
		else
			input.part[p] = input.part[p % DISTINCT_PARTS];
	}
	PG_RETURN_VOID();
}

static void
put_row(FunctionCallInfo fcinfo, int first, int second, double third)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	Datum values[] = {Int32GetDatum(first), Int32GetDatum(second), Float8GetDatum(third)};
	bool nulls[lengthof(values)] = {0};

	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

/* Some pairs come again the other way round, and worse. */
Datum
input_rows(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	for (int id = 0; id < input.part_count * PART_SIZE; id++)
	{
		const Part *part = &input.part[id / PART_SIZE];
		int u = id % PART_SIZE;

		for (int v = 0; v < part->size; v++)
		{
			Worth worth = part->worth[u][v];

			if (!(part->neighbors[u] >> v & 1) || (v < u && (u + v) % 5 != 0))
				continue;
			worth.light -= v < u;
			put_row(fcinfo, id, id - u + v, weight_of(worth));
		}
	}
	return (Datum) 0;
}

Datum
input_limits(PG_FUNCTION_ARGS)
{
	InitMaterializedSRF(fcinfo, 0);
	for (int id = 0; id < input.part_count * PART_SIZE; id++)
	{
		const Part *part = &input.part[id / PART_SIZE];
		int v = id % PART_SIZE;

		if ((part->required | part->barred) >> v & 1)
			put_row(fcinfo, id, (int) (part->required >> v & 1), !(part->barred >> v & 1));
	}
	return (Datum) 0;
}

/* The lowest vertex of the set stays alone, or pairs with each neighbour in turn. */
static Worth
search(const Part *part, uint32 set)
{
	uint32 rest = set & (set - 1);
	Worth best;
	int u;

	if (rest == 0)
		return (Worth){0};
	if (searched_in[set] == search_number)
		return best_of_set[set];
	u = pg_rightmost_one_pos32(set);
	best = search(part, rest);
	for (uint32 mates = rest & part->neighbors[u]; mates != 0; mates &= mates - 1)
	{
		int v = pg_rightmost_one_pos32(mates);
		Worth worth = sum_of(part->worth[u][v], search(part, rest & ~(1U << v)));

		best = is_better(worth, best) ? worth : best;
	}
	searched_in[set] = search_number;
	return best_of_set[set] = best;
}

static Worth
best_of_part(const Part *part)
{
	CHECK_FOR_INTERRUPTS();
	search_number++;
	return search(part, ((1U << part->size) - 1) & ~part->barred);
}

/* How many of these vertices of the first part can pair at once. */
static int
most_paired_of(uint32 set)
{
	Part part = input.part[0];

	for (int u = 0; u < part.size; u++)
	{
		for (int v = 0; v < part.size; v++)
			part.worth[u][v] = (Worth){(int) ((set >> u & 1) + (set >> v & 1))};
	}
	return best_of_part(&part).required;
}

/* Reads "Ids 1, 2 and 3 together need 3 pairs, but can get only 2."  A long list is cut short. */
static const char *
judge_refusal(const char *detail)
{
	const char *end = strstr(detail, " need");
	uint32 named = 0;
	long available;

	if (end == NULL || strstr(end, "only ") == NULL)
		return detail;
	available = strtol(strstr(end, "only ") + strlen("only "), NULL, 10);
	if (strstr(detail, "more") || strstr(detail, "other"))
		return "refused";
	for (char *at = strpbrk(detail, "0123456789"); at && at < end; at = strpbrk(at, "0123456789"))
		named |= 1U << strtol(at, &at, 10);
	if ((named & ~input.part[0].required) != 0 || available >= pg_popcount32(named) ||
		available != most_paired_of(named))
		return detail;
	return "refused, by name";
}

static double
number_at(uint64 row, int column)
{
	bool is_null;

	return DatumGetFloat8(
		SPI_getbinval(SPI_tuptable->vals[row], SPI_tuptable->tupdesc, column, &is_null));
}

static const char *
judge_rows(Worth best)
{
	uint32 paired[MOST_PARTS] = {0};
	Worth found = {0};

	for (uint64 row = 0; row < SPI_processed; row++)
	{
		int p = (int) number_at(row, 1) / PART_SIZE;
		int u = (int) number_at(row, 1) % PART_SIZE;
		int v = (int) number_at(row, 2) - p * PART_SIZE;
		const Part *part = &input.part[p];

		if (v < 0 || v >= PART_SIZE || !(part->neighbors[u] >> v & 1) ||
			number_at(row, 3) != weight_of(part->worth[u][v]))
			return "a row is not the best of a pair";
		if (((paired[p] | part->barred) & (1U << u | 1U << v)) != 0)
			return "a vertex has too many pairs";
		paired[p] |= 1U << u | 1U << v;
		found = sum_of(found, part->worth[u][v]);
	}
	if (found.required != best.required || found.pairs != best.pairs ||
		weight_of(found) != weight_of(best))
		return "the answer is not the best";
	(void) SPI_execute("SELECT objective FROM mr_last_run", true, 0);
	if (number_at(0, 1) != weight_of(best))
		return "the objective is not the answer's";
	return input.heavy_unit > 0 && best.heavy == 0 ? "best, though heavy weights cancel" : "best";
}

/*
 * Takes a query for two ids and a weight as float8, and the DETAIL of the error that it
 * gave, or NULL.  Returns a verdict that begins with "best" or "refused", or else a fault.
 */
Datum
judge_call(PG_FUNCTION_ARGS)
{
	MemoryContext caller = CurrentMemoryContext;
	Worth of_part[DISTINCT_PARTS];
	Worth best = {0};
	int required = 0;
	const char *verdict;

	for (int p = 0; p < input.part_count; p++)
	{
		if (p < DISTINCT_PARTS)
			of_part[p] = best_of_part(&input.part[p]);
		best = sum_of(best, of_part[p % DISTINCT_PARTS]);
		required += pg_popcount32(input.part[p].required);
	}
	SPI_connect();
	if (PG_ARGISNULL(1))
	{
		(void) SPI_execute(text_to_cstring(PG_GETARG_TEXT_PP(0)), true, 0);
		verdict = best.required < required ? "minimums are not met" : judge_rows(best);
	}
	else if (best.required == required)
		verdict = "the minimums could be met";
	else
		verdict = judge_refusal(text_to_cstring(PG_GETARG_TEXT_PP(1)));
	verdict = MemoryContextStrdup(caller, verdict);
	SPI_finish();
	PG_RETURN_TEXT_P(cstring_to_text(verdict));
}
