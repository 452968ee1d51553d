/*
 * id_argument.c
 *	  The arguments that hold ids: their types, and the casts that make two of them comparable.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "api/windows/ids/id_argument.h"

static Node *
argument_of(const FmgrInfo *call, int position)
{
	return list_nth(castNode(WindowFunc, call->fn_expr)->args, position);
}

static bool
is_bytewise(Oid collation)
{
	return !OidIsValid(collation) || get_collation_isdeterministic(collation);
}

/* Two collations that conflict do no harm if both take ids as equal only when their bytes are. */
static Oid
common_collation(const FmgrInfo *call)
{
	Oid collation = castNode(WindowFunc, call->fn_expr)->inputcollid;

	if (!OidIsValid(collation) && !(is_bytewise(exprCollation(argument_of(call, 0))) &&
									is_bytewise(exprCollation(argument_of(call, 1)))))
		ereport(ERROR, errcode(ERRCODE_INDETERMINATE_COLLATION),
				errmsg("could not determine which collation to use for comparing ids"),
				errhint("Use the COLLATE clause to set the collation explicitly."));
	return collation;
}

static Oid
common_type(Node *source, Node *target)
{
	Oid types[2] = {exprType(source), exprType(target)};
	Oid common;

	if (type_is_rowtype(types[0]) && type_is_rowtype(types[1]))
		return RECORDOID;
	common = select_common_type(NULL, list_make2(source, target), NULL, NULL);
	if (!OidIsValid(common) ||
		!can_coerce_type(2, types, (Oid[2]){common, common}, COERCION_IMPLICIT))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("source and target have no common type"),
				errdetail("Their types are %s and %s.", format_type_be(types[0]),
						  format_type_be(types[1])),
				errhint("Pass bipartite => true if they name different kinds of thing, or else "
						"cast one of them."));
	return common;
}

/* A literal is read as the type, and any other value reaches the cast through a placeholder. */
static void
prepare_cast(MrIdArgument *end, Node *argument, Oid type)
{
	Node *cast = argument;

	if (type == RECORDOID || getBaseType(exprType(argument)) == getBaseType(type))
		return;
	if (!IsA(argument, Const))
	{
		CaseTestExpr *placeholder = makeNode(CaseTestExpr);

		placeholder->typeId = exprType(argument);
		placeholder->typeMod = exprTypmod(argument);
		placeholder->collation = exprCollation(argument);
		cast = (Node *) placeholder;
	}
	cast = coerce_to_common_type(NULL, cast, type, "ids");
	assign_expr_collations(NULL, cast);
	end->cast = ExecInitExpr((Expr *) cast, NULL);
	end->cast_context = CreateStandaloneExprContext();
}

void
mr_describe_ends(FmgrInfo *call, bool bipartite, MrIdArgument ends[2])
{
	MemoryContext caller = MemoryContextSwitchTo(call->fn_mcxt);
	Node *arguments[2] = {argument_of(call, 0), argument_of(call, 1)};

	if (bipartite)
	{
		for (int end = 0; end < 2; end++)
			ends[end].type = mr_id_type(exprType(arguments[end]), exprCollation(arguments[end]));
	}
	else
	{
		Oid type = common_type(arguments[0], arguments[1]);

		for (int end = 0; end < 2; end++)
			prepare_cast(&ends[end], arguments[end], type);
		ends[0].type = ends[1].type = mr_id_type(type, common_collation(call));
	}
	MemoryContextSwitchTo(caller);
}

static MrIdType *
describe(FmgrInfo *call, Oid type)
{
	MemoryContext caller = MemoryContextSwitchTo(call->fn_mcxt);
	MrIdType *description = mr_id_type(type, common_collation(call));

	MemoryContextSwitchTo(caller);
	return description;
}

MrIdType *
mr_describe_vertices(FmgrInfo *call)
{
	return describe(call, exprType(argument_of(call, 0)));
}

MrIdType *
mr_describe_elements(FmgrInfo *call)
{
	Oid type = get_base_element_type(exprType(argument_of(call, 0)));

	/* The catalogs have columns of the type anyarray itself. */
	if (!OidIsValid(type))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot tell the type of the elements"),
				errhint("Cast the array to text, and then to text[]."));
	return describe(call, type);
}

NullableDatum
mr_cast_id(const MrIdArgument *argument, NullableDatum value)
{
	argument->cast_context->caseValue_datum = value.value;
	argument->cast_context->caseValue_isNull = value.isnull;
	value.value = ExecEvalExpr(argument->cast, argument->cast_context, &value.isnull);
	return value;
}

ArrayIterator
mr_iterate_ids(const MrIdType *type, Datum array, int *count)
{
	ArrayType *ids = DatumGetArrayTypeP(array);
	ArrayMetaState storage = {.element_type = ARR_ELEMTYPE(ids),
							  .typlen = type->length,
							  .typbyval = type->is_by_value,
							  .typalign = type->alignment};

	*count = ArrayGetNItems(ARR_NDIM(ids), ARR_DIMS(ids));
	return array_create_iterator(ids, 0, &storage);
}
