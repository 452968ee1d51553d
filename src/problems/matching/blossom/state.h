/*
 * state.h
 *	  The state of Edmonds's primal-dual method, which the files of this folder share.
 *
 * Every edge has y(u) + y(v) + z(blossoms that hold both) >= w, and matched edges
 * and those of a blossom's cycle are tight.  Each y has a floor.  The matching is
 * optimal once every unmatched vertex is at its floor.
 *
 * A "group" is an outermost blossom, or a vertex that is in none.  One of its
 * vertices, the leader, holds its state, and its number stands for the group.
 * Only groups have mates: those inside a blossom are worked out when it opens.
 */
#ifndef MR_BLOSSOM_STATE_H
#define MR_BLOSSOM_STATE_H

#include "engine/summaries/wire/blossom_duals.h"
#include "problems/matching/blossom/rule.h"
#include "problems/matching/blossom/queue.h"

/* Weights and floors stay within 2 to this power, so that duals stay within MR_DUAL_BITS. */
#define MR_VALUE_BITS (MR_DUAL_BITS - 4)

/* The floor of a vertex that must not pair: a scan finds none of its edges violated. */
#define MR_PROHIBITIVE_DUAL ((MrDual) 1 << MR_DUAL_BITS)

/* The most that mr_export_duals allocates for a vertex. */
#define MR_EXPORTED_BYTES ((int64) (sizeof(MrVertexDual) + sizeof(MrNestedDual) / 2))

#define MR_LISTED_EDGE_BYTES ((int64) (sizeof(MrEdge) + sizeof(double)))

/* Arcs are counted in 32 bits. */
#define MR_MOST_MATCHER_EDGES ((int64) 1 << 30)

/* A group's place in a tree.  The value is how fast its vertices' duals fall. */
typedef enum MrTreeSide
{
	MR_INNER = -1,
	MR_FREE = 0,
	MR_OUTER = 1,
} MrTreeSide;

/* An edge, as seen from a group or blossom that holds one end. */
typedef struct MrLink
{
	uint32 inside;
	uint32 outside;
} MrLink;

typedef struct MrMatcherArc
{
	uint32 to;
	char weight[sizeof(MrDual)]; /* unaligned, which saves a sixth */
} MrMatcherArc;

/* What looking along an edge reads. */
typedef struct MrBlossomVertex
{
	MrDual dual; /* a leader's y at time 0; for others, y less the leader's */
	uint32 leader;
	int8 side;		/* of a leader */
	bool is_seen;	/* by the search for a common ancestor */
	uint8 rule;		/* MrPairingRule */
	uint32 tree;	/* of a leader that is not free */
	uint32 nearest; /* the vertex whose edge to this one will be tight first, or MR_NONE */
} MrBlossomVertex;

/* By leader. */
typedef struct MrGroup
{
	MrLink mate;  /* without one, "inside" is the unmatched vertex */
	MrLink entry; /* from an inner group to its parent */
	uint32 node;
	uint32 before; /* in the ring of its tree's groups */
	uint32 after;
	uint32 next_member; /* by vertex: a blossom's vertices are a list from its leader */
} MrGroup;

/* Vertices are the first nodes, and blossoms the rest. */
typedef struct MrCycleStep
{
	uint32 next; /* node, in the cycle of the blossom around this one */
	MrLink link; /* to it */
} MrCycleStep;

typedef struct MrBlossom
{
	MrDual dual;		/* z; for an outermost blossom, at time 0 */
	uint32 first_child; /* or the next spare blossom */
	uint32 leader;		/* that of its largest child, so only the others are renumbered */
	uint32 size;
	uint32 last_member;
} MrBlossom;

/* How weights become whole numbers, and how low a vertex's dual may go. */
typedef struct MrBlossomTerms
{
	MrDualScale scale;
	const uint8 *rule; /* MrPairingRule by vertex, or NULL if all may pair */
	MrDual floor[MR_MUST_NOT_PAIR + 1];
	const MrDual *offset; /* by edge: units to add to its weight; or NULL */
} MrBlossomTerms;

typedef struct MrMatcher
{
	MrBudget *budget;
	MrBlossomTerms terms;
	uint32 vertex_count;
	uint32 blossom_count;
	uint32 spare_blossom; /* a node, or MR_NONE */
	uint32 unused_blossom;
	uint32 tree_count;
	bool is_fractional;

	MrBlossomVertex *vertex;
	MrGroup *group;
	MrCycleStep *step;
	MrBlossom *blossom;
	uint32 *cycle; /* scratch, with a place a vertex: mostly the leaders of a blossom's children */
	uint32 *first_arc;
	MrMatcherArc *arc;
	MrEventQueue queue;
} MrMatcher;

static inline MrDual
mr_arc_weight(const MrMatcherArc *arc)
{
	MrDual weight;

	memcpy(&weight, arc->weight, sizeof(MrDual));
	return weight;
}

static inline MrLink
mr_reversed(MrLink link)
{
	return (MrLink){link.outside, link.inside};
}

static inline uint32
mr_leader(const MrMatcher *matcher, uint32 vertex)
{
	return matcher->vertex[vertex].leader;
}

/* NULL for a node that is a vertex. */
static inline MrBlossom *
mr_blossom_at(const MrMatcher *matcher, uint32 node)
{
	return node < matcher->vertex_count ? NULL : &matcher->blossom[node - matcher->vertex_count];
}

static inline MrBlossom *
mr_blossom_led_by(const MrMatcher *matcher, uint32 leader)
{
	return mr_blossom_at(matcher, matcher->group[leader].node);
}

static inline uint32
mr_group_size(const MrMatcher *matcher, uint32 leader)
{
	const MrBlossom *blossom = mr_blossom_led_by(matcher, leader);

	return blossom ? blossom->size : 1;
}

/* A vertex's y at time 0, had its group always been on its present side: so y itself if free. */
static inline MrDual
mr_base_dual(const MrMatcher *matcher, uint32 v)
{
	const MrBlossomVertex *vertex = &matcher->vertex[v];

	return vertex->leader == v ? vertex->dual : vertex->dual + matcher->vertex[vertex->leader].dual;
}

static inline MrDual
mr_dual_floor(const MrMatcher *matcher, uint32 v)
{
	return matcher->terms.floor[matcher->vertex[v].rule];
}

/* The step to which weights are rounded. */
static inline double
mr_unit_of(const MrDualScale *scale)
{
	return 1 / scale->factor[0] / scale->factor[1];
}

/* forest.c.  A fractional matching may also cover an odd cycle by halves, as a blossom. */
extern void mr_grow_forest(MrMatcher *matcher, bool is_fractional);

/* nesting.c.  These take and leave free groups; matcher->cycle has "count" of them. */
extern uint32 mr_close_blossom(MrMatcher *matcher, uint32 count);
extern uint32 mr_open_blossom(MrMatcher *matcher, uint32 leader);
extern MrBlossomDuals mr_export_duals(const MrMatcher *matcher);
extern void mr_free_exported_duals(MrBlossomDuals *duals);

/* The matched edges and those of the blossoms' cycles: at most 1.5 a vertex, without weights. */
extern MrEdges mr_structure_edges(const MrMatcher *matcher);

#endif
