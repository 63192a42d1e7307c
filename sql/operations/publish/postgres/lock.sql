-- Publications to one schema take turns, however long that takes. Other waits have a limit.
select pg_advisory_xact_lock(hashtext('covey publish'), hashtext({{ schema }}));
set local lock_timeout = {{ seconds * 1000 }}
