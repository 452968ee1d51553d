/*
 * placements.h
 *	  Where the shards of a Citus table are, and which connection reads which.
 */
#ifndef MR_PLACEMENTS_H
#define MR_PLACEMENTS_H

#include "input/relation.h"

typedef struct MrCitusNode
{
	char *name;
	int port;
	bool is_down; /* it failed during this call */
} MrCitusNode;

typedef struct MrCitusShard
{
	int64 id;
	char *quoted_name; /* with its schema */
	List *copies;	   /* of MrCitusNode */
} MrCitusShard;

/* One connection to a node: it gets the broadcast once, and sends one summary of its shards. */
typedef struct MrSender
{
	MrCitusNode *node;
	List *shards;
	int64 summary_bytes; /* expected; 0 if there is no telling */
} MrSender;

/* Of MrCitusShard.  Fails if one has no copy. */
extern List *mr_citus_shards(const MrRelation *table);

/*
 * Deals shards to a few senders on each node that is up.  Every node's first sender comes before
 * any node's second.  NIL if a shard has no copy on such a node.
 */
extern List *mr_deal_shards(const List *shards);

/* For messages: "shard 102008 or one of 7 more on node a:5432". */
extern char *mr_sender_name(const MrSender *sender);

#endif
