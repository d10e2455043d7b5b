"""Finding one's way: the hub pages, breadcrumbs, search and the glossary."""
