/*
 * relation.h
 *	  What the catalogs say about a relation that a user passed.
 */
#ifndef MR_RELATION_H
#define MR_RELATION_H

#include "access/attnum.h"
#include "nodes/pg_list.h"

#include "input/types.h"

typedef struct MrColumn
{
	char *name;
	char *trimmed_name; /* without what a CSV import left around it */
	AttrNumber number;
	Oid declared_type;
	MrType type;
	Oid collation;
	Oid referenced_table; /* by a foreign key, if any */
	bool was_named;		  /* in the call */
	bool is_visible;	  /* the caller may select it, so messages may name it */
	bool is_key;		  /* part of a primary, unique or foreign key */
	bool is_primary_key;  /* the whole of it */
} MrColumn;

typedef struct MrRelation
{
	Oid oid;
	char kind;
	char *name;		   /* for messages */
	char *quoted_name; /* with its schema, for SQL */
	List *columns;	   /* of MrColumn */
	List *lists;	   /* of MrSource: the relations of ids that the call reads beside it */
} MrRelation;

/* Locks the relation until the transaction ends, and checks that the caller can read it. */
extern MrRelation *mr_describe_relation(Oid oid);
extern MrRelation *mr_describe_if_readable(Oid oid); /* NULL in place of an error */

extern char *mr_quoted_relation_name(Oid oid);
extern bool mr_may_select(Oid relation, AttrNumber column);
extern void mr_require_select(const MrRelation *relation, const MrColumn *column);

/* Whether a rewritten query is sure to give the same rows each time under one snapshot. */
extern bool mr_is_repeatable(List *queries);

/* The oids of the relations whose rows it reads; one that it merely names is not among them. */
extern List *mr_relations_read(List *queries);

#endif
