-- Every query of a load sees the same rows, and none can write.
set transaction isolation level repeatable read, read only;
-- Text means the same whatever the server or the role has set.
set local client_encoding = 'UTF8';
set local standard_conforming_strings = on;
set local datestyle = 'ISO';
set local intervalstyle = 'postgres';
set local extra_float_digits = 3
