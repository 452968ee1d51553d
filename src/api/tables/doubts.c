/*
 * doubts.c
 *	  Tells the user when a call has probably misread its table.
 *
 * The call runs as it would have; each message says what it did, and what to pass.
 */
#include "postgres.h"

#include <math.h>

#include "utils/builtins.h"

#include "api/tables/doubts.h"
#include "engine/routes/peek.h"
#include "input/columns.h"

/* An answer proven this close has little to gain from more memory. */
#define CLOSE_ENOUGH_RATIO 1.01

typedef struct Call
{
	const MrRun *run;
	const MrSource *source;
	const char *problem;
	bool is_matching;
} Call;

bool mr_hints = true;

static void
doubt(const char *what_it_did, const char *what_to_pass)
{
	ereport(NOTICE, errmsg_internal("%s", what_it_did), errhint("%s", what_to_pass));
}

static bool
solves(const Call *call, const char *problem)
{
	return strcmp(call->problem, problem) == 0;
}

static bool
is_called(const MrColumn *column, const char *name)
{
	return pg_strcasecmp(column->trimmed_name, name) == 0;
}

static bool
is_unused(const MrSource *source, const MrColumn *column)
{
	return column->is_visible && column != source->column[0] && column != source->column[1];
}

/* "paid" is no id, but rider_id and riderId are. */
static bool
looks_like_id(const MrColumn *column)
{
	const char *name = column->trimmed_name;
	Size length = strlen(name);

	return OidIsValid(column->referenced_table) ||
		   (length > 2 &&
			(pg_strcasecmp(name + length - 3, "_id") == 0 || strcmp(name + length - 2, "Id") == 0 ||
			 strcmp(name + length - 2, "ID") == 0));
}

static void
doubt_direction(const Call *call)
{
	const MrColumn *weight = call->source->column[2];
	const MrTotals *totals = &call->run->totals;

	if (weight == NULL || weight->was_named)
		return;
	if (call->is_matching && totals->edge_rows == 0 &&
		totals->rows > totals->skipped_rows + totals->loop_rows)
		doubt(
			psprintf("no weight in column \"%s\" is above 0, so no edge was chosen", weight->name),
			"To pair everyone at the least cost, or at the greatest total, call mr_assignment.");
	else if (call->is_matching && is_called(weight, "cost"))
		doubt(psprintf("the matching maximised column \"%s\"", weight->name),
			  psprintf("For the least cost, call mr_assignment. If this was meant, pass "
					   "weight_column => %s.",
					   quote_literal_cstr(weight->name)));
	else if (call->source->format.weight_role == MR_EDGE_COST && is_called(weight, "score"))
		doubt(psprintf("the assignment minimised column \"%s\"", weight->name),
			  psprintf("For the greatest score, pass maximize => true. If this was meant, pass "
					   "cost_column => %s.",
					   quote_literal_cstr(weight->name)));
}

static bool
might_be_weight(const MrSource *source, const MrColumn *column)
{
	if (!is_unused(source, column) || column->type.is_array || column->is_key ||
		is_called(column, "id") || looks_like_id(column))
		return false;
	return column->type.base == MONEYOID || column->type.base == INTERVALOID ||
		   (mr_id_class(column->type.base) == MR_ID_TEXT &&
			mr_holds_numbers(source->relation, column));
}

/* Returns whether it had a doubt. */
static bool
doubt_missing_weight(const Call *call, const MrSource *source)
{
	bool is_cost = source->format.weight_role == MR_ZERO_COST;
	bool has_argument =
		source == call->source || (source->side == 0 && call->source->format.bipartite);
	ListCell *cell;

	foreach (cell, source->found_no_weight ? source->relation->columns : NIL)
	{
		const MrColumn *column = lfirst(cell);

		if (!might_be_weight(source, column))
			continue;
		doubt(psprintf("every %s, though \"%s\" has the column \"%s\"",
					   is_cost ? "cost is 0" : "weight is 1", source->relation->name, column->name),
			  has_argument ? psprintf("To use it, pass %s_column => %s. To ignore it, pass ''.",
									  is_cost ? "cost" : "weight", quote_literal_cstr(column->name))
						   : "To use it, pass a view that renames it to weight.");
		return true;
	}
	return false;
}

static void
doubt_weights(const Call *call)
{
	ListCell *cell;

	if (doubt_missing_weight(call, call->source))
		return;
	foreach (cell, call->source->relation->lists)
	{
		const MrSource *list = lfirst(cell);
		List *weights = mr_weight_columns(list->relation, list->column);

		if (solves(call, "maximal_independent_set") && weights != NIL)
			doubt(psprintf("the independent set ignored column \"%s\" of \"%s\"",
						   ((MrColumn *) linitial(weights))->name, list->relation->name),
				  "To keep the heaviest vertices, call mr_weighted_independent_set.");
		else if (call->source->column[2] == NULL || list->side == 1)
			(void) doubt_missing_weight(call, list);
	}
}

static void
doubt_ends(const Call *call)
{
	MrColumn *const *ends = call->source->column;
	List *others = NIL;
	ListCell *cell;

	if (ends[0]->was_named || ends[1]->was_named || looks_like_id(ends[0]) ||
		!mr_ends_have_stem(ends))
		return;
	foreach (cell, call->source->relation->columns)
	{
		MrColumn *column = lfirst(cell);

		if (is_unused(call->source, column) && column != ends[2] && looks_like_id(column) &&
			!column->is_primary_key && column->type.base != FLOAT4OID &&
			column->type.base != FLOAT8OID)
			others = lappend(others, quote_literal_cstr(column->name));
	}
	if (list_length(others) >= 2)
		doubt(psprintf("the ends of an edge were taken from columns \"%s\" and \"%s\"",
					   ends[0]->name, ends[1]->name),
			  psprintf("If the ids are elsewhere, pass source_column => %s, target_column => %s. "
					   "If this was meant, name these two.",
					   (char *) linitial(others), (char *) lsecond(others)));
}

static void
doubt_sides(const Call *call)
{
	MrColumn *const *ends = call->source->column;
	bool has_argument =
		call->is_matching || solves(call, "edge_coloring") || solves(call, "assignment");
	int64 loops = call->run->totals.loop_rows;

	if (OidIsValid(ends[0]->referenced_table) && OidIsValid(ends[1]->referenced_table) &&
		ends[0]->referenced_table != ends[1]->referenced_table)
		doubt(psprintf("columns \"%s\" and \"%s\" refer to different tables, but equal ids in them "
					   "were taken as one vertex",
					   ends[0]->name, ends[1]->name),
			  has_argument ? "To keep them apart, pass bipartite => true."
						   : "This function has no bipartite argument: pass a view in which the "
							 "two kinds of id differ.");
	else if (call->is_matching && loops > 0)
		doubt(psprintf("the matching dropped %lld %s whose two ids are equal", (long long) loops,
					   loops == 1 ? "row" : "rows"),
			  "If the two columns name different kinds of thing, pass bipartite => true.");
}

static void
doubt_memory(const MrRun *run)
{
	double ratio =
		Max(run->proof.objective, run->proof.bound) / Min(run->proof.objective, run->proof.bound);
	int64 wanted = run->wanted_memory;

	if (wanted > run->budget->limit && !isnan(run->proof.bound) && ratio > CLOSE_ENOUGH_RATIO)
		doubt(
			"work_mem cut the refinement of the answer short",
			psprintf("For a better answer or a tighter bound, set work_mem%s to '%lldMB'.",
					 wanted > run->base_header.sizing.max_memory ? " and mrapprox.max_memory" : "",
					 (long long) ((wanted + MR_MB - 1) / MR_MB)));
}

void
mr_voice_doubts(const MrRun *run, const char *problem)
{
	Call call = {run, run->source, problem};

	if (!mr_hints || run->totals.rows == 0)
		return;
	call.is_matching = solves(&call, "weighted_matching") || solves(&call, "b_matching");
	doubt_direction(&call);
	doubt_weights(&call);
	if (!solves(&call, "set_cover") && !solves(&call, "max_coverage"))
		doubt_ends(&call);
	if (!run->source->format.bipartite)
		doubt_sides(&call);
	if (solves(&call, "edge_coloring") && run->totals.repeated_rows > 0)
		doubt("rows that repeat a pair were coloured as one edge",
			  "To give each row a colour of its own, call the window function mr_edge_color.");
	doubt_memory(run);
}
