def furnish(tag, site):
    pass
