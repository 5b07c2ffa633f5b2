"""The strict plan of a yard with drivers' hours or homes, made of whole truck-days."""
