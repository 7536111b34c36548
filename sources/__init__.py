"""Authorities, from files and from services, behind one interface."""
