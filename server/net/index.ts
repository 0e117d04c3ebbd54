export { looksLikeHttp, receiveUnlessHttp } from './http-guard';
export { type Endpoint, formatEndpoint, isLoopback, listen, type Listening } from './listen';
