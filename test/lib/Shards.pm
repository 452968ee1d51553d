package Shards;

# Sets up postgres_fdw, and has the calls that both engines are tested with.
use strict;
use warnings;

sub add_server {
	my ($db, $name, $server, $database) = @_;
	my $port = $server->port;

	$database //= 'postgres';
	$db->run(<<"SQL");
CREATE EXTENSION IF NOT EXISTS postgres_fdw;
CREATE SERVER $name FOREIGN DATA WRAPPER postgres_fdw
	OPTIONS (host '127.0.0.1', port '$port', dbname '$database', extensions 'mrapprox', async_capable 'true', fetch_size '10000');
CREATE USER MAPPING FOR PUBLIC SERVER $name OPTIONS (user 'postgres', password '$ENV{PGPASSWORD}');
SQL
	return;
}

# The table functions that take lists, with lists that matter.  They read a table "prices" of ids and weights.
sub calls_with_lists {
	my ($table) = @_;
	my $members = "set_column => 'source', element_column => 'target', sets => 'prices', elements => 'prices'";

	return ("SELECT * FROM mr_assignment('$table', source_min => 1, source_max => 2, target_max => 3)",
		"SELECT * FROM mr_assignment('$table', maximize => true, bipartite => false)",
		"SELECT * FROM mr_weighted_independent_set('$table', 'prices', effort => 0)",
		map { "SELECT * FROM mr_max_coverage('$table', 20, $members, effort => $_)" } 0, 1);
}

# The answer of each call, and whatever it says of reading rows here.
sub outcomes {
	my ($db, @calls) = @_;
	return [ map { $db->digest($_) . join '', $db->messages =~ /(rounds cannot run.*)/ } @calls ];
}

1;
