/*
 * types.h
 *	  The types that ids and weights may have, and how ids are given back.
 */
#ifndef MR_TYPES_H
#define MR_TYPES_H

#include "datatype/timestamp.h"
#include "fmgr.h"

#include "core/hash.h"
#include "core/ids.h"

/* Ids of one class compare with each other.  Any id can also be read as text. */
typedef enum MrIdClass
{
	MR_ID_INTEGER,
	MR_ID_TEXT,
	MR_ID_UUID,
	MR_ID_UNSUPPORTED,
} MrIdClass;

/* A column's type with domains and one level of array taken off. */
typedef struct MrType
{
	Oid base;
	bool is_array;
} MrType;

/* Turns ids of one class into values of one SQL type. */
typedef struct MrIdWriter
{
	MrIdClass id_class;
	Oid type;
	Oid base;
	FmgrInfo input;
	Oid input_parameter;
} MrIdWriter;

static inline uint64
mr_integer_key(int64 id, uint64 salt)
{
	return mr_mix((uint64) id + salt);
}

static inline int64
mr_key_integer(uint64 key, uint64 salt)
{
	return (int64) (mr_unmix(key) - salt);
}

extern MrType mr_resolve_type(Oid type);
extern MrIdClass mr_id_class(Oid base);
extern bool mr_is_weight_type(MrType type);
extern bool mr_can_return(MrIdClass id_class, Oid type);

/* How many of money's stored units make one of the currency. */
extern double mr_money_units(void);

/* As extract(epoch FROM interval) counts them. */
extern double mr_interval_seconds(const Interval *interval);

/* "label" is read only for text and uuid ids, "integer" only for the others. */
extern char *mr_id_to_cstring(MrIdClass id_class, int64 integer, const MrLabel *label);
extern void mr_id_writer_init(MrIdWriter *writer, MrIdClass id_class, Oid type);
extern Datum mr_id_to_datum(MrIdWriter *writer, int64 integer, const MrLabel *label);

#endif
