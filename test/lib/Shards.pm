package Shards;

# Sets up postgres_fdw.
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

1;
