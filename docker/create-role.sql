-- Run once, by PostgreSQL's image. A superuser would be exempt from row-level security.
\getenv role VENTBOOK_ROLE
\getenv password VENTBOOK_PASSWORD
CREATE ROLE :"role" LOGIN NOSUPERUSER NOBYPASSRLS PASSWORD :'password';
CREATE DATABASE :"role" OWNER :"role" ENCODING 'UTF8' TEMPLATE template0;
