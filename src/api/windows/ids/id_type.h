/*
 * id_type.h
 *	  Hashes, compares and prints ids of any type that PostgreSQL can hash.
 */
#ifndef MR_ID_TYPE_H
#define MR_ID_TYPE_H

#include "fmgr.h"
#include "nodes/pg_list.h"

typedef enum MrIdKind
{
	MR_WHOLE_ID,	/* equal when its bits are, and they fit in an int64 */
	MR_BYTEWISE_ID, /* equal when its bytes are */
	MR_ROW_ID,		/* equal when its fields are */
	MR_OPAQUE_ID,	/* only its type can say */
} MrIdKind;

typedef struct MrIdType
{
	MrIdKind kind;
	Oid type; /* with domains taken off */
	Oid collation;
	int16 length;
	bool is_by_value;
	char alignment;
	MemoryContext context;
	List *row_shapes; /* for MR_ROW_ID: each row type met so far */
	FmgrInfo hash;	  /* for MR_OPAQUE_ID */
	FmgrInfo equal;
} MrIdType;

/* An id, flat.  Equal ids have one number, but only whole ids are sure to differ in it. */
typedef struct MrIdImage
{
	int64 number;
	const char *bytes; /* NULL for a whole id */
	uint32 length;
} MrIdImage;

/* Lives in the current memory context.  Refuses a type that cannot be hashed. */
extern MrIdType *mr_id_type(Oid type, Oid collation);

/* These may leak into the current memory context.  An image may point into its value. */
extern MrIdImage mr_hashed_image(MrIdType *type, Datum value);
extern bool mr_is_same_id(MrIdType *type, MrIdImage one, MrIdImage other);
extern char *mr_id_name(const MrIdType *type, MrIdImage image);

static inline int64
mr_whole_id(const MrIdType *type, Datum value)
{
	if (type->length == sizeof(int64))
		return DatumGetInt64(value);
	return type->length == sizeof(int32) ? DatumGetInt32(value) : DatumGetInt16(value);
}

static inline MrIdImage
mr_id_image(MrIdType *type, Datum value)
{
	if (type->kind == MR_WHOLE_ID)
		return (MrIdImage){mr_whole_id(type, value)};
	return mr_hashed_image(type, value);
}

#endif
