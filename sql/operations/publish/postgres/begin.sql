-- A publication that has waited for another must then see what that one wrote.
set transaction isolation level read committed;
-- Text means the same whatever the server or the role has set.
set local client_encoding = 'UTF8';
set local standard_conforming_strings = on;
set local datestyle = 'ISO';
set local intervalstyle = 'postgres';
set local timezone = 'UTC';
set local array_nulls = on;
set local client_min_messages = error
