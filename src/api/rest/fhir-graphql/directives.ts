import {
  DirectiveLocation,
  GraphQLDirective,
  GraphQLNonNull,
  GraphQLString,
  specifiedDirectives,
  type GraphQLFieldConfigArgumentMap,
} from 'graphql';

const onField = (name: string, description: string, args?: GraphQLFieldConfigArgumentMap) =>
  new GraphQLDirective({ name, description, args, locations: [DirectiveLocation.FIELD] });

export const DIRECTIVES = [
  ...specifiedDirectives,
  onField('flatten', "Puts the field's children in its place."),
  onField('first', "Takes only the field's first value."),
  onField('singleton', 'Gives one value in place of a list. More than one is an error.'),
  onField('slice', 'Appends "." and the result of a FHIRPath expression, or $index, to the name.', {
    path: { type: new GraphQLNonNull(GraphQLString) },
  }),
];
