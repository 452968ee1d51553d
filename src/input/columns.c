/*
 * columns.c
 *	  Finding columns by name.
 */
#include "postgres.h"

#include <ctype.h>

#include "catalog/pg_type.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "input/columns.h"

static const char *const end_words[][2] = {
	{"source", "target"},
	{"src", "dst"},
	{"src", "dest"},
	{"from", "to"},
	{"origin", "destination"},
	{"left", "right"},
	{"u", "v"},
	{"a", "b"},
	{"l", "r"},
	{"1", "2"},
};

/* Tiers of names, NULL after each: a later tier counts only if no column is in an earlier one. */
#define END_OF_TIERS NULL, NULL
static const char *const weight_names[] = {"weight", NULL,	  "w",		   "cost",
										   "score",	 "value", END_OF_TIERS};
static const char *const capacity_names[] = {"capacity", "b",	 NULL,	  "weight", NULL,
											 "w",		 "cost", "score", "value",	END_OF_TIERS};
static const char *const set_names[] = {"set_id", "set", NULL, "set_ids", "sets", END_OF_TIERS};
static const char *const element_names[] = {"element", "element_id", "elements",  "item",
											"item_id", "items",		 END_OF_TIERS};
static const char *const id_names[] = {"vertex", "vertex_id", "node",	   "node_id",
									   "set_id", "id",		  END_OF_TIERS};

static const char *const element_id_names[] = {"element", "element_id", "item",
											   "item_id", "id",			END_OF_TIERS};
static const char *const cost_names[] = {"cost",   NULL, "distance", "price", "duration",
										 "weight", "w",	 "score",	 "value", END_OF_TIERS};
static const char *const minimum_names[] = {"min", "minimum", END_OF_TIERS};
static const char *const maximum_names[] = {"max", "maximum", "capacity", "b", END_OF_TIERS};

/* How messages speak of the column that gives each row a number. */
typedef struct ValueWords
{
	const char *const *names;
	const char *noun;
	const char *argument;
	const char *without; /* what leaving it out does */
} ValueWords;

static const ValueWords weight_words = {weight_names, "weight", "weight_column",
										"weigh every row 1"};
static const ValueWords cost_words = {cost_names, "cost", "cost_column", "make every cost 0"};

static MrColumn *const nothing_taken[2] = {NULL, NULL};

static List *
visible_columns(List *columns)
{
	List *visible = NIL;
	ListCell *cell;

	foreach (cell, columns)
	{
		if (((MrColumn *) lfirst(cell))->is_visible)
			visible = lappend(visible, lfirst(cell));
	}
	return visible;
}

static char *
list_names(List *columns)
{
	StringInfoData names;
	ListCell *cell;

	initStringInfo(&names);
	foreach (cell, columns)
	{
		if (names.len > 0)
			appendStringInfoString(&names, lnext(columns, cell) ? ", " : " and ");
		appendStringInfoString(&names, quote_identifier(((MrColumn *) lfirst(cell))->name));
	}
	return names.data;
}

static void
column_error(const MrRelation *relation, int sqlstate, const char *message, const char *hint)
{
	List *visible = visible_columns(relation->columns);

	ereport(ERROR, errcode(sqlstate), errmsg_internal("%s", message),
			visible == NIL ? errdetail("It has no columns.")
						   : errdetail_plural("Its column is %s.", "Its columns are %s.",
											  list_length(visible), list_names(visible)),
			errhint("%s", hint));
}

/* A literal for a hint: the nth visible candidate, or a placeholder. */
static char *
suggest(List *candidates, int nth)
{
	List *visible = visible_columns(candidates);

	if (nth >= list_length(visible))
		return "'name'";
	return quote_literal_cstr(((MrColumn *) list_nth(visible, nth))->name);
}

static const char *
name_of(const MrColumn *column, bool is_trimmed)
{
	return is_trimmed ? column->trimmed_name : column->name;
}

static List *
columns_spelled(const MrRelation *relation, const char *name, MrColumn *const taken[2],
				bool is_trimmed)
{
	List *found = NIL;
	ListCell *cell;

	foreach (cell, relation->columns)
	{
		MrColumn *column = lfirst(cell);

		if (column != taken[0] && column != taken[1] &&
			pg_strcasecmp(name_of(column, is_trimmed), name) == 0)
			found = lappend(found, column);
	}
	return found;
}

/* Here and below, trimmed names count only if no name fits as it stands. */
static List *
columns_named(const MrRelation *relation, const char *name)
{
	List *found = columns_spelled(relation, name, nothing_taken, false);

	return found ? found : columns_spelled(relation, name, nothing_taken, true);
}

static List *
columns_in_best_tier(const MrRelation *relation, const char *const *names, MrColumn *const taken[2])
{
	List *found = NIL;

	for (int is_trimmed = 0; is_trimmed < 2; is_trimmed++)
	{
		for (const char *const *name = names; found == NIL && *name != NULL; name++)
		{
			for (; *name != NULL; name++)
				found = list_concat(found, columns_spelled(relation, *name, taken, is_trimmed));
		}
	}
	return found;
}

/* The names of costs include those of weights. */
static bool
might_hold_ids(const MrColumn *column)
{
	for (Size i = 0; i < lengthof(cost_names); i++)
	{
		if (cost_names[i] && pg_strcasecmp(column->trimmed_name, cost_names[i]) == 0)
			return false;
	}
	return mr_id_class(column->type.base) != MR_ID_UNSUPPORTED && column->type.base != FLOAT4OID &&
		   column->type.base != FLOAT8OID;
}

/* Numeric columns for a weight, or id columns, leaving out what is plainly something else. */
static List *
plausible_columns(const MrRelation *relation, MrColumn *const taken[2], bool for_weight)
{
	List *found = NIL;
	ListCell *cell;

	foreach (cell, relation->columns)
	{
		MrColumn *column = lfirst(cell);
		MrIdClass id_class = mr_id_class(column->type.base);
		bool fits = for_weight
						? id_class == MR_ID_INTEGER && !column->type.is_array && !column->is_key
						: might_hold_ids(column) && !column->is_primary_key;

		if (fits && column != taken[0] && column != taken[1] &&
			pg_strcasecmp(column->trimmed_name, "id") != 0)
			found = lappend(found, column);
	}
	return found;
}

static MrColumn *
selectable(const MrRelation *relation, MrColumn *column)
{
	mr_require_select(relation, column);
	return column;
}

/* The exact spelling wins; otherwise any letter case will do, if only one column has it. */
static MrColumn *
given_column(const MrRelation *relation, const char *name, const char *argument)
{
	List *found = columns_named(relation, name);
	ListCell *cell;

	foreach (cell, found)
	{
		if (list_length(found) == 1 || strcmp(((MrColumn *) lfirst(cell))->name, name) == 0)
		{
			((MrColumn *) lfirst(cell))->was_named = true;
			return selectable(relation, lfirst(cell));
		}
	}
	column_error(
		relation, found ? ERRCODE_AMBIGUOUS_COLUMN : ERRCODE_UNDEFINED_COLUMN,
		psprintf("column \"%s\" of \"%s\" %s", name, relation->name,
				 found ? "is ambiguous" : "does not exist"),
		psprintf("Pass one of them as %s, spelled as stored and without double quotes.", argument));
	pg_unreachable();
}

bool
mr_has_column(const MrRelation *relation, const char *name)
{
	return columns_named(relation, name) != NIL;
}

static MrColumn *
only_one(const MrRelation *relation, List *found, const char *role, const char *hint)
{
	if (list_length(found) != 1)
		column_error(relation, found ? ERRCODE_AMBIGUOUS_COLUMN : ERRCODE_UNDEFINED_COLUMN,
					 psprintf("cannot tell which column of \"%s\" holds %s", relation->name, role),
					 hint);
	return selectable(relation, linitial(found));
}

static void
require_distinct(const MrRelation *relation, const MrColumn *one, const MrColumn *other)
{
	if (one == other)
		column_error(
			relation, ERRCODE_INVALID_PARAMETER_VALUE,
			psprintf("column \"%s\" of \"%s\" cannot hold both ids", one->name, relation->name),
			"Name two different columns.");
}

/* Whether a word may begin or end just before name[at]. */
static bool
is_word_boundary(const char *name, Size at)
{
	unsigned char before;
	unsigned char after = name[at];

	if (at == 0 || after == '\0')
		return true;
	before = name[at - 1];
	return !isalnum(before) || !isalnum(after) || !isdigit(before) != !isdigit(after) ||
		   (islower(before) && isupper(after));
}

/* Whether the names differ only in having words[0] and words[1] at "at". */
static bool
differ_by_words(const char *source, const char *target, Size at, const char *const words[2])
{
	Size source_end = at + strlen(words[0]);
	Size target_end = at + strlen(words[1]);
	bool is_long = source_end - at > 1;

	if (pg_strncasecmp(source + at, words[0], source_end - at) != 0 ||
		pg_strncasecmp(target + at, words[1], target_end - at) != 0 ||
		pg_strcasecmp(source + source_end, target + target_end) != 0)
		return false;

	/* Unquoted sourceId and nodeA lose their capitals, but "lat" and "rat" are no pair. */
	if (is_long && at == 0)
		return true;
	if (source[source_end] == '\0' && !isdigit((unsigned char) words[0][0]))
		return true;
	return is_word_boundary(source, at) && is_word_boundary(source, source_end);
}

static bool
are_ends(const char *source, const char *target)
{
	for (Size at = 0; source[at] != '\0' && target[at] != '\0'; at++)
	{
		for (Size i = 0; i < lengthof(end_words); i++)
		{
			if (differ_by_words(source, target, at, end_words[i]))
				return true;
		}
		if (pg_tolower(source[at]) != pg_tolower(target[at]))
			break;
	}
	return false;
}

static bool
are_plain_ends(const char *source, const char *target)
{
	return pg_strcasecmp(source, "source") == 0 && pg_strcasecmp(target, "target") == 0;
}

/* Sources and targets in turn.  A non-NULL column in "known" must be in that place. */
static List *
find_pairs(const MrRelation *relation, MrColumn *const known[2],
		   bool (*match)(const char *, const char *), bool is_trimmed)
{
	List *pairs = NIL;
	ListCell *outer;
	ListCell *inner;

	foreach (outer, relation->columns)
	{
		CHECK_FOR_INTERRUPTS();
		foreach (inner, relation->columns)
		{
			MrColumn *source = lfirst(outer);
			MrColumn *target = lfirst(inner);

			if ((!known[0] || known[0] == source) && (!known[1] || known[1] == target) &&
				match(name_of(source, is_trimmed), name_of(target, is_trimmed)))
				pairs = lappend(lappend(pairs, source), target);
		}
	}
	return pairs;
}

static List *
best_pairs(const MrRelation *relation, MrColumn *const known[2])
{
	List *pairs = NIL;

	for (int attempt = 0; attempt < 4 && pairs == NIL; attempt++)
		pairs = find_pairs(relation, known, attempt < 2 ? are_plain_ends : are_ends, attempt % 2);
	return pairs;
}

static List *
pairs_of_ids(List *pairs)
{
	List *kept = NIL;

	for (int i = 0; i < list_length(pairs); i += 2)
	{
		if (might_hold_ids(list_nth(pairs, i)) && might_hold_ids(list_nth(pairs, i + 1)))
			kept = lappend(lappend(kept, list_nth(pairs, i)), list_nth(pairs, i + 1));
	}
	return kept;
}

bool
mr_ends_have_stem(MrColumn *const ends[2])
{
	for (Size i = 0; i < lengthof(end_words); i++)
	{
		if (pg_strcasecmp(ends[0]->trimmed_name, end_words[i][0]) == 0)
			return false;
	}
	return true;
}

List *
mr_weight_columns(const MrRelation *relation, MrColumn *const taken[2])
{
	return visible_columns(columns_in_best_tier(relation, weight_names, taken));
}

static void
ends_error(const MrRelation *relation, MrColumn *const known[2], List *pairs)
{
	List *id_pairs = known[0] || known[1] ? NIL : pairs_of_ids(pairs);
	List *guesses = id_pairs ? id_pairs : plausible_columns(relation, known, false);
	char *source = known[0] ? quote_literal_cstr(known[0]->name) : suggest(guesses, 0);
	char *target = known[1] ? quote_literal_cstr(known[1]->name) : suggest(guesses, !known[0]);

	column_error(
		relation, pairs ? ERRCODE_AMBIGUOUS_COLUMN : ERRCODE_UNDEFINED_COLUMN,
		psprintf("cannot tell which columns of \"%s\" hold the ends of an edge", relation->name),
		psprintf("Pass source_column => %s, target_column => %s. If they name different "
				 "kinds of thing, a matching or edge colouring also needs bipartite => true.",
				 source, target));
}

void
mr_find_ends(const MrRelation *relation, const char *const given[2], MrColumn *ends[2])
{
	ends[0] = given[0] ? given_column(relation, given[0], "source_column") : NULL;
	ends[1] = given[1] ? given_column(relation, given[1], "target_column") : NULL;
	if (!ends[0] || !ends[1])
	{
		List *pairs = best_pairs(relation, ends);

		/* One end was named and has no partner: the other is the usual one. */
		if (pairs == NIL)
			pairs = best_pairs(relation, nothing_taken);
		if (list_length(pairs) != 2)
			ends_error(relation, ends, pairs);
		for (int i = 0; i < 2; i++)
			ends[i] = ends[i] ? ends[i] : selectable(relation, list_nth(pairs, i));
	}
	require_distinct(relation, ends[0], ends[1]);
}

void
mr_find_set_and_element(const MrRelation *relation, const char *const given[2], MrColumn *found[2])
{
	static const char *const arguments[] = {"set_column", "element_column"};
	static const char *const roles[] = {"the sets", "the elements"};
	static const char *const *const names[] = {set_names, element_names};
	List *matches[2];
	List *guesses[2];
	char *hint;

	for (int i = 0; i < 2; i++)
		found[i] = given[i] ? given_column(relation, given[i], arguments[i]) : NULL;
	for (int i = 0; i < 2; i++)
		matches[i] =
			found[i] ? list_make1(found[i]) : columns_in_best_tier(relation, names[i], found);
	for (int i = 0; i < 2; i++)
		guesses[i] = matches[i] ? matches[i]
								: list_difference_ptr(plausible_columns(relation, found, false),
													  matches[1 - i]);
	hint = psprintf("Pass set_column => %s, element_column => %s.", suggest(guesses[0], 0),
					suggest(guesses[1], !matches[0] && !matches[1]));
	for (int i = 0; i < 2; i++)
		found[i] = only_one(relation, matches[i], roles[i], hint);
	require_distinct(relation, found[0], found[1]);
}

static MrColumn *
sole_visible(List *columns)
{
	return list_length(columns) == 1 && visible_columns(columns) ? linitial(columns) : NULL;
}

void
mr_guess_id_columns(const MrRelation *relation, const char *const given[2], bool has_sets,
					MrColumn *found[2])
{
	List *pairs;

	for (int i = 0; i < 2; i++)
		found[i] = given[i] ? sole_visible(columns_named(relation, given[i])) : NULL;
	pairs = has_sets ? NIL : best_pairs(relation, found);
	for (int i = 0; i < 2; i++)
	{
		if (!given[i] && has_sets)
			found[i] = sole_visible(
				columns_in_best_tier(relation, i == 0 ? set_names : element_names, found));
		else if (!given[i] && list_length(pairs) == 2)
			found[i] = sole_visible(list_make1(list_nth(pairs, i)));
	}
}

static MrColumn *
find_id(const MrRelation *relation, const char *const *names, const char *hint)
{
	List *found = columns_in_best_tier(relation, names, nothing_taken);
	ListCell *cell;

	foreach (cell, relation->columns)
	{
		if (found == NIL && ((MrColumn *) lfirst(cell))->is_primary_key)
			found = list_make1(lfirst(cell));
	}
	return only_one(relation, found, "the ids", hint);
}

MrColumn *
mr_find_id(const MrRelation *relation)
{
	return find_id(relation, id_names,
				   "Pass a view in which one column is named vertex, node, set_id or id.");
}

MrColumn *
mr_find_element_id(const MrRelation *relation)
{
	return find_id(relation, element_id_names,
				   "Pass a view in which one column is named element, item or id.");
}

void
mr_find_limits(const MrRelation *relation, MrColumn *id, MrColumn *limits[2])
{
	static const char *const hint =
		"Pass a view with one column named min, one named max, or both.";
	MrColumn *const taken[2] = {id, NULL};
	List *minimums = columns_in_best_tier(relation, minimum_names, taken);
	List *maximums = columns_in_best_tier(relation, maximum_names, taken);

	/* With neither, a list of ids alone is fine, but another number there was surely meant. */
	bool is_lost =
		!minimums && !maximums && visible_columns(plausible_columns(relation, taken, true));

	limits[0] = minimums ? only_one(relation, minimums, "the minimums", hint) : NULL;
	limits[1] = maximums || is_lost ? only_one(relation, maximums, "the maximums", hint) : NULL;
}

MrColumn *
mr_find_capacity(const MrRelation *relation, MrColumn *id)
{
	MrColumn *const taken[2] = {id, NULL};

	return only_one(relation, columns_in_best_tier(relation, capacity_names, taken),
					"the capacities", "Pass a view in which one column is named capacity.");
}

static MrColumn *
find_value(const MrRelation *relation, const char *given, MrColumn *const taken[2],
		   const ValueWords *words, bool has_argument)
{
	List *found;
	char *hint;

	if (given != NULL)
		return given[0] == '\0' ? NULL : given_column(relation, given, words->argument);
	found = columns_in_best_tier(relation, words->names, taken);
	if (list_length(found) == 1)
		return selectable(relation, linitial(found));
	if (found == NIL)
		found = visible_columns(plausible_columns(relation, taken, true));
	if (found == NIL)
		return NULL;

	hint = has_argument
			   ? psprintf("Pass %s => %s, or %s => '' to %s.", words->argument, suggest(found, 0),
						  words->argument, words->without)
			   : psprintf("Pass a view that renames %s to weight, or one with the ids alone.",
						  suggest(found, 0));
	column_error(relation, ERRCODE_AMBIGUOUS_COLUMN,
				 psprintf("cannot tell which column of \"%s\" holds the %s, if any", relation->name,
						  words->noun),
				 hint);
	pg_unreachable();
}

MrColumn *
mr_find_weight(const MrRelation *relation, const char *given, MrColumn *const taken[2],
			   bool has_argument)
{
	return find_value(relation, given, taken, &weight_words, has_argument);
}

MrColumn *
mr_find_cost(const MrRelation *relation, const char *given, MrColumn *const taken[2])
{
	return find_value(relation, given, taken, &cost_words, true);
}
