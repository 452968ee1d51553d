package Windows;

# The section about window functions, beside PostgreSQL's own.  It returns Markdown.
use strict;
use warnings;

use Carp qw(croak);

use Measure qw(scaled make_table make_graph median_seconds table);

my $RUNS = 3;

sub _seconds {
	my ($db, $input, $call) = @_;
	return median_seconds($db, "SELECT count(answer) FROM (SELECT $call AS answer FROM $input) AS x", $RUNS);
}

# Each partition is at once 5 by 5 pairs, and 25 vertices or sets that name two others each.
sub _small_partitions {
	my ($db) = @_;
	my @calls = (
		'rank()', 'mr_in_matching(source, target, weight, true)',
		'mr_in_assignment(source, target, weight)', 'mr_edge_color(source, target, true)',
		'mr_vertex_color(id, others)', 'mr_in_independent_set(id, others, weight)',
		'mr_in_vertex_cover(id, others, weight)', 'mr_in_clique(id, others)',
		'mr_in_set_cover(others, weight)', 'mr_in_max_coverage(others, 3)');

	make_table($db, 'parts', 'SELECT i / 25 AS part, i % 25 / 5 AS source, i % 5 AS target, chance(i, 3) AS weight, i % 25 AS id, '
		  . sprintf 'ARRAY[pick(i, 1, 25), pick(i, 2, 25)] AS others FROM generate_series(0, %d) AS i', 25 * scaled(80_000) - 1);
	my @seconds = map { _seconds($db, 'parts', "$_ OVER (PARTITION BY part)") } @calls;
	splice @calls, 1, 0, 'rank() ... ORDER BY weight';
	splice @seconds, 1, 0, _seconds($db, 'parts', 'rank() OVER (PARTITION BY part ORDER BY weight)');
	$db->run('DROP TABLE parts');
	return table([ scaled(80_000) . ' partitions of 25 rows', 'Seconds', 'Times `rank()`' ],
		map { [ "`$calls[$_]`", sprintf('%.2f', $seconds[$_]), sprintf '%.1f', $seconds[$_] / $seconds[0] ] } 0 .. $#calls);
}

# The seconds, and what the report says.
sub _reported {
	my ($db, $name, $seconds) = @_;
	my ($objective, $peak, $budget) = split /[|]/, $db->value('SELECT objective, peak_memory, memory_budget FROM mr_last_run');

	croak "$name took $peak bytes of $budget" if $peak > $budget;
	return [ $name, sprintf('%.2f', $seconds), sprintf('%.1f', $objective), sprintf '%.0f of %.0f', $peak / 2**20, $budget / 2**20 ];
}

sub _large_partition {
	my ($db) = @_;

	make_graph($db, 'edges', 50_000, 1e7);
	my $counting = _seconds($db, 'edges', 'count(*) OVER ()');
	my $by_table = _seconds($db, "mr_weighted_matching('edges')", 'source');
	my $table_row = _reported($db, '`mr_weighted_matching`', $by_table);
	my $by_window = _seconds($db, 'edges', 'mr_in_matching(source, target, weight, false) OVER ()');

	return table(
		[ sprintf('One partition of %gM rows over %d vertices', scaled(1e7) / 1e6, scaled(50_000)), 'Seconds', 'Weight', 'Peak, MB' ],
		[ '`count(*) OVER ()`', sprintf('%.2f', $counting), '', '' ],
		$table_row,
		_reported($db, '`mr_in_matching`', $by_window))
	  . sprintf "\nThe window function takes %.1f times as long as the other two together.\n", $by_window / ($counting + $by_table);
}

sub windows {
	my ($db) = @_;

	$db->run('SET mrapprox.hints = off');
	return _small_partitions($db) . "\n" . _large_partition($db);
}

1;
