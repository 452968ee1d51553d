/*
 * scales.c
 *	  Small inputs with weights of every scale, against exhaustive search.
 *
 * test/t/scales.t loads this into a server.  It reaches mrapprox only through
 * SQL, and is in C so that a million inputs take minutes.  An answer is a subset
 * of at most twelve items (edges, vertices or sets), so every one can be tried.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/pg_prng.h"
#include "executor/spi.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "port/pg_bitutils.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

PG_MODULE_MAGIC;
PG_FUNCTION_INFO_V1(instance_rows);
PG_FUNCTION_INFO_V1(first_fault);

#define MOST_ITEMS 12
#define VERTICES 8

/* A copy's ids start at a multiple of this, and bipartite targets at half of it. */
#define COPY_STRIDE 32
#define FIRST_TARGET 16

/* Enough copies to be more than the exact methods for tiny input take. */
#define SOME_COPIES 9
#define MANY_COPIES 400

#define ROUNDING 1e-12L

typedef enum Kind
{
	MATCHING,
	B_MATCHING,
	ASSIGNMENT,
	VERTEX_COVER,
	INDEPENDENT_SET,
	SET_COVER,
	COVERAGE,
} Kind;

typedef struct Instance
{
	Kind kind;
	bool is_bipartite;
	int copies;
	int edge_count; /* for sets: memberships, with the set as the source */
	int source[VERTICES * VERTICES];
	int target[VERTICES * VERTICES];
	double weight[MOST_ITEMS]; /* by item */
	double value[VERTICES];	   /* of an element, or the capacity of a vertex */
	double budget;
} Instance;

typedef struct Outcome
{
	long double total;
	int pairs;
} Outcome;

static const char *const kind_names[] = {"matching",	 "b_matching",		"assignment",
										 "vertex_cover", "independent_set", "set_cover",
										 "coverage"};
static Instance instance;
static pg_prng_state prng;

static int
below(int range)
{
	return (int) pg_prng_uint64_range(&prng, 0, range - 1);
}

static bool
items_are_edges(void)
{
	return instance.kind <= ASSIGNMENT;
}

static bool
minimizes(void)
{
	return instance.kind == ASSIGNMENT || instance.kind == VERTEX_COVER ||
		   instance.kind == SET_COVER;
}

/* "scale" says how the weights of one input relate, and "unit" is the size of those that are alike.
 */
static double
draw_weight(int scale, double unit)
{
	double fraction = pg_prng_double(&prng);

	switch (scale)
	{
		case 0:
			return 0x1p-1074 * (1 + below(9));
		case 1:
			return unit * (1 + below(3));
		case 2:
			return unit * (1 + fraction);
		case 3:
			return pow(10, 573 * fraction - 323);
		case 4:
			return exp(-pow(22 + 5.3 * fraction, 2));
		case 5:
			return below(4) == 0 ? 1e250 : 1 + below(100);
		case 6:
			return below(4) == 0 ? pow(10, 8 + below(9)) : 1 + below(100);
		default:
			return below(3) == 0 ? 0 : pow(10, 15 * fraction - 305);
	}
}

static void
draw_edges(void)
{
	int count = 3 + below(VERTICES - 2);
	int most = items_are_edges() ? MOST_ITEMS - below(5) : VERTICES * VERTICES;
	int percent = 25 + below(60);

	for (int u = 0; u < count; u++)
	{
		for (int v = instance.is_bipartite ? 0 : u + 1; v < count && instance.edge_count < most;
			 v++)
		{
			if (below(instance.is_bipartite ? 160 : 100) >= percent && (u > 0 || v != 1))
				continue;
			instance.source[instance.edge_count] = u;
			instance.target[instance.edge_count++] = v;
		}
	}
}

static void
draw_instance(Kind kind, int64 number)
{
	int scale;
	double unit;

	pg_prng_seed(&prng, number * lengthof(kind_names) + kind);
	scale = below(8);
	unit = pow(10, below(570) - 321);
	instance = (Instance){.kind = kind, .copies = 1};
	instance.is_bipartite = kind >= SET_COVER || (items_are_edges() && below(2));
	if (kind != COVERAGE && below(16) == 0)
		instance.copies = below(64) == 0 ? MANY_COPIES : SOME_COPIES;
	draw_edges();
	for (int i = 0; i < MOST_ITEMS; i++)
		instance.weight[i] =
			draw_weight(scale, unit) * (kind == ASSIGNMENT && below(4) == 0 ? -1 : 1);
	for (int i = 0; i < VERTICES; i++)
	{
		instance.value[i] = kind == COVERAGE	 ? draw_weight(scale, unit)
							: kind == B_MATCHING ? below(4)
												 : 1;
		instance.budget += below(3) == 0 ? instance.weight[i] * 1.0001 : 0;
	}
}

static bool
judge_edges(uint32 chosen, Outcome *outcome)
{
	int used[2][VERTICES] = {{0}};
	long double total[2] = {0}; /* the largest weights apart: they may cancel and leave the rest */

	for (int i = 0; i < instance.edge_count; i++)
	{
		if (!(chosen >> i & 1))
			continue;
		if (++used[0][instance.source[i]] > instance.value[instance.source[i]] ||
			++used[instance.is_bipartite][instance.target[i]] > instance.value[instance.target[i]])
			return false;
		total[fabs(instance.weight[i]) == 1e250] += instance.weight[i];
		outcome->pairs += instance.kind == ASSIGNMENT;
	}
	outcome->total += total[0] + total[1];
	return true;
}

/* Returns whether the choice is valid, and adds what it achieves to the outcome. */
static bool
judge(uint32 chosen, Outcome *outcome)
{
	uint32 elements = 0;
	uint32 covered = 0;
	long double weight = 0;

	if (items_are_edges())
		return judge_edges(chosen, outcome);
	for (int i = 0; i < instance.edge_count; i++)
	{
		uint32 ends = (chosen >> instance.source[i] & 1) + (chosen >> instance.target[i] & 1);

		if (ends == 0 ? instance.kind == VERTEX_COVER
					  : ends == 2 && instance.kind == INDEPENDENT_SET)
			return false;
		elements |= 1U << instance.target[i];
		covered |= (chosen >> instance.source[i] & 1) << instance.target[i];
	}
	for (int i = 0; i < VERTICES; i++)
	{
		weight += chosen >> i & 1 ? instance.weight[i] : 0;
		outcome->total += instance.kind == COVERAGE && (covered >> i & 1) ? instance.value[i] : 0;
	}
	if (instance.kind == COVERAGE)
		return weight <= instance.budget;
	outcome->total += weight;
	return instance.kind != SET_COVER || covered == elements;
}

static Outcome
optimum(void)
{
	Outcome best = {0, -1};

	for (uint32 chosen = 0; chosen < 1U << (items_are_edges() ? instance.edge_count : VERTICES);
		 chosen++)
	{
		Outcome outcome = {0};

		if (judge(chosen, &outcome) && (outcome.pairs != best.pairs ? outcome.pairs > best.pairs
										: minimizes()				? outcome.total < best.total
																	: outcome.total > best.total))
			best = outcome;
	}
	return (Outcome){best.total * instance.copies, best.pairs * instance.copies};
}

/* Rows of (id, id, number): 0 asks for the edges, 1 for the items' weights, 2 and 3 for the values.
 */
Datum
instance_rows(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	int which = PG_GETARG_INT32(0);
	int target_offset = instance.is_bipartite ? FIRST_TARGET : 0;
	bool nulls[3] = {false};

	InitMaterializedSRF(fcinfo, 0);
	for (int first = 0; first < instance.copies * COPY_STRIDE; first += COPY_STRIDE)
	{
		for (int i = 0; i < (which == 0 ? instance.edge_count : VERTICES); i++)
		{
			Datum row[3] = {
				Int32GetDatum(first + (which == 0	? instance.source[i]
									   : which == 3 ? target_offset + i
													: i)),
				Int32GetDatum(first + target_offset + instance.target[i]),
				Float8GetDatum(which >= 2 ? instance.value[i] : instance.weight[i % MOST_ITEMS])};

			tuplestore_putvalues(result->setResult, result->setDesc, row, nulls);
		}
	}
	return (Datum) 0;
}

static double
number_at(uint64 row, int column)
{
	bool is_null;
	Datum value = SPI_getbinval(SPI_tuptable->vals[row], SPI_tuptable->tupdesc, column, &is_null);

	return is_null ? NAN : DatumGetFloat8(value);
}

static int
item_at(uint64 row)
{
	int first = (int) number_at(row, 1) % COPY_STRIDE;

	if (!items_are_edges())
		return first;
	for (int i = 0; i < instance.edge_count; i++)
	{
		if (instance.source[i] == first &&
			instance.target[i] == (int) number_at(row, 2) % FIRST_TARGET)
			return i;
	}
	return -1;
}

static bool
judge_answer(Outcome *outcome)
{
	uint32 chosen[MANY_COPIES] = {0};
	bool is_valid = true;

	for (uint64 row = 0; row < SPI_processed; row++)
	{
		uint32 *in_copy = &chosen[(int) number_at(row, 1) / COPY_STRIDE];
		int item = item_at(row);

		if (item < 0 || (*in_copy >> item & 1) || number_at(row, 3) != instance.weight[item])
			return false;
		*in_copy |= 1U << item;
	}
	for (int copy = 0; copy < instance.copies; copy++)
		is_valid &= judge(chosen[copy], outcome);
	return is_valid;
}

/* Whether "one" is better than "other" times the factor, by more than rounding. */
static bool
beats(long double one, long double other, long double factor)
{
	long double rounding = ROUNDING * Max(fabsl(one), fabsl(other));

	return minimizes() ? one * factor + rounding * factor < other
					   : one > (other + rounding) * factor;
}

static const char *
fault_in_call(SPIPlanPtr call, SPIPlanPtr report, int effort, int64 number, Outcome best,
			  Outcome *found)
{
	Datum arguments[] = {Int32GetDatum(effort), Int64GetDatum(number),
						 Float8GetDatum(number % 2 ? 0.2 : 0), BoolGetDatum(instance.is_bipartite),
						 Float8GetDatum(instance.budget)};
	bool is_exact =
		instance.kind == ASSIGNMENT || (effort > 0 && instance.copies == 1 &&
										(instance.kind != B_MATCHING || instance.is_bipartite));

	(void) SPI_execute_plan(call, arguments, NULL, true, 0);
	if (!judge_answer(found) || found->pairs != best.pairs)
		return "the answer is not valid";
	(void) SPI_execute_plan(report, NULL, NULL, true, 0);
	if (is_exact && beats(best.total, found->total, 1))
		return "the answer is not the best";
	if (beats(number_at(0, 1), found->total, 1) || beats(found->total, number_at(0, 1), 1))
		return "the objective is not the answer's";
	if (isnan(number_at(0, 2)) || beats(best.total, number_at(0, 2), 1))
		return "the bound is missing or false";
	return beats(best.total, found->total, number_at(0, 3)) ? "the guarantee is broken" : NULL;
}

static const char *
fault_in_instance(SPIPlanPtr call, SPIPlanPtr report, int64 number)
{
	Outcome best = optimum();
	Outcome found[2] = {{0}};

	for (int effort = 0; effort < (instance.kind == ASSIGNMENT ? 1 : 2); effort++)
	{
		const char *fault = fault_in_call(call, report, effort, number, best, &found[effort]);

		if (fault)
			return psprintf("input " INT64_FORMAT ", effort %d: %s", number, effort, fault);
	}
	if (instance.kind != ASSIGNMENT && beats(found[0].total, found[1].total, 1))
		return psprintf("input " INT64_FORMAT ": effort 1 is worse than effort 0", number);
	return NULL;
}

/*
 * Takes a kind, a query that gives two ids and a weight as float8, and a range of
 * inputs.  The query's parameters are effort, seed, mu, bipartite and budget.  After
 * a fault, the views still hold the input.
 */
Datum
first_fault(PG_FUNCTION_ARGS)
{
	Oid types[] = {INT4OID, INT8OID, FLOAT8OID, BOOLOID, FLOAT8OID};
	const char *name = text_to_cstring(PG_GETARG_TEXT_PP(0));
	Kind kind = MATCHING;
	const char *fault = NULL;
	SPIPlanPtr plans[2];

	while (kind < COVERAGE && strcmp(kind_names[kind], name) != 0)
		kind++;
	(void) SPI_connect();
	plans[0] = SPI_prepare_cursor(text_to_cstring(PG_GETARG_TEXT_PP(1)), lengthof(types), types,
								  CURSOR_OPT_GENERIC_PLAN);
	plans[1] = SPI_prepare("SELECT objective, bound, guarantee FROM mr_last_run", 0, NULL);
	for (int64 number = PG_GETARG_INT64(2); number <= PG_GETARG_INT64(3) && fault == NULL; number++)
	{
		CHECK_FOR_INTERRUPTS();
		draw_instance(kind, number);
		fault = fault_in_instance(plans[0], plans[1], number);
	}
	fault = MemoryContextStrdup(fcinfo->flinfo->fn_mcxt, fault ? fault : "none");
	(void) SPI_finish();
	PG_RETURN_TEXT_P(cstring_to_text(fault));
}
