/*
 * source.c
 *	  A relation with the columns to read from it, checked and ready for SQL.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "input/columns.h"
#include "input/source.h"

static void
wrong_type(const MrSource *source, const MrColumn *column, const char *what, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			errmsg("column \"%s\" of \"%s\" has type %s, which cannot hold %s", column->name,
				   source->relation->name, format_type_be(column->declared_type), what),
			errhint("%s", hint));
}

static MrIdClass
checked_id_class(const MrSource *source, const MrColumn *column, bool may_be_array)
{
	MrIdClass id_class = mr_id_class(column->type.base);

	if (id_class == MR_ID_UNSUPPORTED || (column->type.is_array && !may_be_array))
		wrong_type(source, column, "these ids",
				   "Pass a view that casts it to bigint, text or uuid. Where letter case does not "
				   "count, apply lower() as well.");
	if (OidIsValid(column->collation) && !get_collation_isdeterministic(column->collation))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"%s\" of \"%s\" has a nondeterministic collation", column->name,
					   source->relation->name),
				errdetail("Ids are compared byte by byte."),
				errhint("Pass a view that gives equal ids one spelling, with COLLATE \"C\"."));
	return id_class;
}

static MrSource *
open_source(Oid relation)
{
	MrSource *source = palloc0(sizeof(MrSource));

	source->relation = mr_describe_relation(relation);
	source->format.weight_scale = 1;
	source->format.encoding = GetDatabaseEncoding();
	return source;
}

static void
check_number_type(const MrSource *source, const MrColumn *column, MrWeightRole role)
{
	bool is_count = role >= MR_CAPACITY;

	if (column && (!mr_is_weight_type(column->type) ||
				   (is_count && mr_id_class(column->type.base) == MR_ID_UNSUPPORTED)))
		wrong_type(source, column, is_count ? "a capacity" : "a weight",
				   "Pass a view that turns it into a number.");
}

static void
set_weight(MrSource *source, MrColumn *column, MrWeightRole role)
{
	source->found_no_weight = column == NULL;
	check_number_type(source, column, role);
	source->column[2] = column;
	source->format.weight_role = column ? role : MR_NO_WEIGHT;
}

MrSource *
mr_edge_source(Oid relation, const char *const given[3], bool bipartite, bool weighted)
{
	MrSource *source = open_source(relation);
	uint32 *id_class = source->format.id_class;

	mr_find_ends(source->relation, given, source->column);
	for (int i = 0; i < 2; i++)
		id_class[i] = checked_id_class(source, source->column[i], false);

	/* Ends of different types can name the same vertex only as text. */
	if (!bipartite && id_class[0] != id_class[1])
		id_class[0] = id_class[1] = MR_ID_TEXT;
	source->format.bipartite = bipartite;
	if (weighted)
		set_weight(source, mr_find_weight(source->relation, given[2], source->column, true),
				   MR_EDGE_WEIGHT);
	source->found_no_weight &= given[2] == NULL;
	return source;
}

MrSource *
mr_cost_source(Oid relation, const char *const given[3], bool bipartite, bool maximize)
{
	MrSource *source = mr_edge_source(relation, given, bipartite, false);

	set_weight(source, mr_find_cost(source->relation, given[2], source->column),
			   maximize ? MR_EDGE_SCORE : MR_EDGE_COST);
	if (source->column[2] == NULL)
		source->format.weight_role = MR_ZERO_COST;
	source->found_no_weight &= given[2] == NULL;
	return source;
}

static MrSource *
open_list(Oid relation, const MrSource *input, int side, MrColumn *(*find_id)(const MrRelation *) )
{
	MrSource *list = open_source(relation);
	MrIdClass expected = input->format.id_class[side];

	list->column[0] = find_id(list->relation);
	if (checked_id_class(list, list->column[0], false) != expected && expected != MR_ID_TEXT)
		wrong_type(list, list->column[0], psprintf("the ids of \"%s\"", input->relation->name),
				   psprintf("Pass a view that casts it to %s.",
							format_type_be(input->column[side]->type.base)));
	list->format.id_class[0] = expected;
	input->relation->lists = lappend(input->relation->lists, list);
	list->format.single_id = true;
	list->side = input->format.bipartite ? side : 0;
	return list;
}

MrSource *
mr_list_source(Oid relation, const MrSource *input, int side, MrWeightRole role)
{
	MrSource *list;

	if (!OidIsValid(relation))
		return NULL;
	list = open_list(relation, input, side, mr_find_id);
	if (role == MR_CAPACITY)
		set_weight(list, mr_find_capacity(list->relation, list->column[0]), role);
	else if (role == MR_LIMITS)
	{
		mr_find_limits(list->relation, list->column[0], &list->column[1]);
		check_number_type(list, list->column[1], role);
		check_number_type(list, list->column[2], role);
		list->format.weight_role = role;
	}
	else if (role != MR_NO_WEIGHT)
		set_weight(list, mr_find_weight(list->relation, NULL, list->column, false), role);
	return list;
}

MrSource *
mr_element_source(Oid relation, const MrSource *members)
{
	MrSource *list;

	if (!OidIsValid(relation))
		return NULL;
	list = open_list(relation, members, 1, mr_find_element_id);
	set_weight(list, mr_find_weight(list->relation, NULL, list->column, false), MR_VERTEX_WEIGHT);
	return list;
}

MrSource *
mr_member_source(Oid relation, const char *const given[3], Oid sets_relation, MrSource **sets)
{
	MrSource *members = open_source(relation);
	const char *weight = given[2];

	mr_find_set_and_element(members->relation, given, members->column);
	members->format.id_class[0] = checked_id_class(members, members->column[0], true);
	members->format.id_class[1] =
		checked_id_class(members, members->column[1], !members->column[0]->type.is_array);
	members->format.bipartite = true;

	/* Weights come from `sets` if it has any, unless the named column is only in `members`. */
	*sets = OidIsValid(sets_relation) ? open_list(sets_relation, members, 0, mr_find_id) : NULL;
	if (*sets && (weight == NULL || mr_has_column((*sets)->relation, weight) ||
				  !mr_has_column(members->relation, weight)))
		set_weight(*sets, mr_find_weight((*sets)->relation, weight, (*sets)->column, true),
				   MR_VERTEX_WEIGHT);
	if (*sets)
		(*sets)->found_no_weight &= weight == NULL;
	if (*sets == NULL || (*sets)->column[2] == NULL)
	{
		*sets = NULL;
		set_weight(members, mr_find_weight(members->relation, weight, members->column, true),
				   MR_VERTEX_WEIGHT);
	}
	members->found_no_weight &= weight == NULL;
	return members;
}

MrSource *
mr_joined_source(const MrSource *members, const MrSource *sets)
{
	MrSource *source = palloc(sizeof(MrSource));

	*source = *members;
	source->joined = sets;
	source->column[2] = sets->column[2];
	source->format.weight_role = MR_VERTEX_WEIGHT;
	return source;
}

static const char *
column_sql(const char *alias, const MrColumn *column)
{
	return column ? psprintf("%s.%s", alias, quote_identifier(column->name))
				  : "NULL::pg_catalog.float8";
}

char *
mr_source_select_list(const MrSource *source)
{
	return psprintf("%s, %s, %s", column_sql("input", source->column[0]),
					column_sql("input", source->column[1]),
					column_sql(source->joined ? "list" : "input", source->column[2]));
}

char *
mr_source_from_list(const MrSource *source)
{
	static const char *const casts[] = {
		[MR_ID_INTEGER] = "::pg_catalog.int8",
		[MR_ID_TEXT] = "::pg_catalog.text COLLATE pg_catalog.\"C\"",
		[MR_ID_UUID] = "::pg_catalog.uuid",
	};
	const char *cast = casts[source->format.id_class[0]];

	if (source->joined == NULL)
		return psprintf("%s AS input", source->relation->quoted_name);
	return psprintf("%s AS input LEFT JOIN %s AS list ON %s%s OPERATOR(pg_catalog.=) %s%s",
					source->relation->quoted_name, source->joined->relation->quoted_name,
					column_sql("input", source->column[0]), cast,
					column_sql("list", source->joined->column[0]), cast);
}
