package Cancels;

# The section about how soon a call stops.  It returns Markdown.
use strict;
use warnings;

use Carp qw(croak);
use List::Util qw(max min);
use POSIX qw(ceil);
use Time::HiRes qw(time);

use Measure qw(make_graph seconds timed_calls table);

my $MOMENTS = 16;

# Seconds from the timeout to the error at the client, or nothing if the call finished in time.
sub _delay {
	my ($db, $query, $timeout) = @_;
	my $start = time;
	my $messages = $db->error(sprintf 'SET statement_timeout = %d; %s', ceil(1000 * $timeout), $query);
	my $delay = time - $start - $timeout;

	$db->error('RESET statement_timeout');
	croak $messages if $messages =~ /ERROR: +(?! |57014)/;
	return $messages =~ /57014/ || $delay > 0 ? $delay : ();
}

sub _row {
	my ($db, $name, $arguments) = @_;
	my $query = 'SELECT count(*) FROM (' . $db->value("SELECT call_of($arguments)") . ') AS x';

	# The faster of two runs, so that the last moments still fall inside the call.
	my $whole = min(map { seconds($db, $query) } 1 .. 2);
	my @delays = map { _delay($db, $query, $whole * ($_ - 0.5) / $MOMENTS) } 1 .. $MOMENTS;

	return [ $name, sprintf('%.1f', $whole), scalar @delays, sprintf '%.0f', 1000 * max(0, @delays) ];
}

sub cancels {
	my ($db) = @_;

	make_graph($db, 'edges', 1e6, 1e7);
	$db->run('CREATE VIEW members AS SELECT source AS set_id, target % 50000 AS element FROM edges');
	return table([ 'Call', 'Whole call, s', 'Timeouts', 'Longest delay, ms' ],
		map { _row($db, @{$_}) } timed_calls('edges'), [ 'set cover', "'set_cover', 'members'" ]);
}

1;
